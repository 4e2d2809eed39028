//! The primitives: one table, from which all else derives.
//!
//! A primitive takes values and never evaluates a suspension. An operand of the wrong kind is stuck.

/// What a primitive may do besides giving a result or getting stuck.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing: the result depends on the operands alone.
    Pure,
    /// Reads or allocates mutable data. It may be dropped when unused, but not moved or repeated.
    Reads,
    /// May raise, write or use a stream.
    Acts,
}

macro_rules! primitives {
    ($($(#[doc = $doc:literal])* $number:literal $variant:ident $name:literal $arity:literal $effect:ident;)*) => {
        /// An operation built into every machine.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Primitive {
            $($(#[doc = $doc])* $variant = $number,)*
        }

        impl Primitive {
            /// Every primitive, in the table's order.
            pub const ALL: &[Primitive] = &[$(Self::$variant),*];
            /// The most operands that a primitive takes. Each takes at least one.
            pub const MAX_ARITY: usize = 5;

            /// The primitive with this number in an image.
            pub fn from_number(number: u8) -> Option<Self> {
                match number {
                    $($number => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The primitive with this name in assembly and in the library.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            #[inline]
            pub fn arity(self) -> usize {
                match self {
                    $(Self::$variant => $arity,)*
                }
            }

            /// What it does, as the table says.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!($($doc),*).trim_ascii_start(),)*
                }
            }

            pub fn effect(self) -> Effect {
                match self {
                    $(Self::$variant => Effect::$effect,)*
                }
            }
        }
    };
}

primitives! {
    /// The sum of two unbounded integers.
    0x01 Add "+" 2 Pure;
    /// Their difference.
    0x02 Sub "-" 2 Pure;
    /// Their product.
    0x03 Mul "*" 2 Pure;
    /// Their quotient, rounded toward zero. Raises `Division_by_zero`.
    0x04 Div "/" 2 Acts;
    /// The remainder of `/`. Raises `Division_by_zero`.
    0x05 Mod "mod" 2 Acts;
    /// Their difference, or 0 if that is negative.
    0x06 Monus "monus" 2 Pure;
    /// Bitwise and, in two's complement.
    0x07 And "and" 2 Pure;
    /// Bitwise or.
    0x08 Or "or" 2 Pure;
    /// Bitwise exclusive or.
    0x09 Xor "xor" 2 Pure;
    /// `a` times two to the `n`. A negative `n` counts as 0.
    0x0a ShiftLeft "shift_left" 2 Pure;
    /// `a` over two to the `n`, rounded down. A negative `n` counts as 0.
    0x0b ShiftRight "shift_right" 2 Pure;
    /// The integer of `n` bits, from 1 to 64, that is congruent to `a` in two's complement.
    0x0c Truncate "truncate" 2 Pure;

    /// The sum of two small integers, wrapped to 63 bits.
    0x10 WrapAdd "wrap_add" 2 Pure;
    /// Their difference, wrapped.
    0x11 WrapSub "wrap_sub" 2 Pure;
    /// Their product, wrapped.
    0x12 WrapMul "wrap_mul" 2 Pure;
    /// Their quotient, wrapped. Raises `Division_by_zero`.
    0x13 WrapDiv "wrap_div" 2 Acts;
    /// Shifts left by the count's low six bits, and wraps.
    0x14 WrapLsl "wrap_lsl" 2 Pure;
    /// Shifts the 63 bits right by the count's low six bits, filling with zeros.
    0x15 WrapLsr "wrap_lsr" 2 Pure;
    /// Shifts right by the count's low six bits, filling with the sign.
    0x16 WrapAsr "wrap_asr" 2 Pure;

    /// Whether two unbounded integers are equal.
    0x18 Eq "=" 2 Pure;
    /// Whether they differ.
    0x19 Ne "<>" 2 Pure;
    /// Whether the first is less.
    0x1a Lt "<" 2 Pure;
    /// Whether the first is less or equal.
    0x1b Le "<=" 2 Pure;
    /// Whether the first is greater.
    0x1c Gt ">" 2 Pure;
    /// Whether the first is greater or equal.
    0x1d Ge ">=" 2 Pure;

    /// Structural equality. Raises `Invalid_argument` on a function; a suspension is stuck.
    0x20 Equal "equal" 2 Acts;
    /// Structural inequality, likewise.
    0x21 NotEqual "not_equal" 2 Acts;
    /// Structural order; false where a NaN decides.
    0x22 Less "less" 2 Acts;
    /// Likewise.
    0x23 LessEqual "less_equal" 2 Acts;
    /// Likewise.
    0x24 Greater "greater" 2 Acts;
    /// Likewise.
    0x25 GreaterEqual "greater_equal" 2 Acts;
    /// The total structural order, as -1, 0 or 1.
    0x26 Compare "compare" 2 Acts;
    /// Whether two values are one object, or equal numbers.
    0x27 Same "same" 2 Pure;
    /// A hash of 30 bits over a bounded part of a value.
    0x28 Hash "hash" 1 Reads;
    /// 0 integer, 1 float, 2 string or bytes, 3 block, 4 array, 5 function, 6 delayed value.
    0x29 KindOf "kind_of" 1 Pure;
    /// A block's tag.
    0x2a TagOf "tag_of" 1 Pure;
    /// A block's number of fields.
    0x2b SizeOf "size_of" 1 Pure;
    /// A one-field tuple of a block's field `i`, which stays unevaluated.
    0x2c FieldAt "field_at" 2 Pure;
    /// A block of this tag and size that awaits `fill`, for cyclic data.
    0x2d Blank "blank" 2 Reads;
    /// Copies the second block's fields into the first, a blank one of the same layout. Gives 0.
    0x2e Fill "fill" 2 Acts;
    /// Whether a delayed value has been forced, and gave a result.
    0x2f IsForced "is_forced" 1 Reads;

    /// The sum of two floats.
    0x30 FloatAdd "float_add" 2 Pure;
    /// Their difference.
    0x31 FloatSub "float_sub" 2 Pure;
    /// Their product.
    0x32 FloatMul "float_mul" 2 Pure;
    /// Their quotient.
    0x33 FloatDiv "float_div" 2 Pure;
    /// A float with the other sign.
    0x34 FloatNeg "float_neg" 1 Pure;
    /// A float without its sign.
    0x35 FloatAbs "float_abs" 1 Pure;
    /// A float's square root.
    0x36 FloatSqrt "float_sqrt" 1 Pure;
    /// Whether two floats are equal.
    0x37 FloatEq "float_eq" 2 Pure;
    /// Whether the first is less.
    0x38 FloatLt "float_lt" 2 Pure;
    /// Whether the first is less or equal.
    0x39 FloatLe "float_le" 2 Pure;
    /// The float nearest to an unbounded integer.
    0x3a FloatOfInt "float_of_int" 1 Pure;
    /// A float rounded toward zero, as an unbounded integer; 0 if it is not finite.
    0x3b IntOfFloat "int_of_float" 1 Pure;
    /// A float's 64 bits, as an integer in two's complement.
    0x3c BitsOfFloat "bits_of_float" 1 Pure;
    /// The float made of an unbounded integer's low 64 bits.
    0x3d FloatOfBits "float_of_bits" 1 Pure;
    /// The remainder of dividing two floats, with the sign of the first.
    0x3e FloatRem "float_rem" 2 Pure;
    /// `x` times `y` plus `z`, rounded once.
    0x3f FloatFma "float_fma" 3 Pure;
    /// The greatest whole float that is not greater.
    0x40 FloatFloor "float_floor" 1 Pure;
    /// The least whole float that is not less.
    0x41 FloatCeil "float_ceil" 1 Pure;
    /// e to the power of a float. This and the functions below it are as precise as the host's.
    0x42 FloatExp "float_exp" 1 Pure;
    /// That, less 1.
    0x43 FloatExpm1 "float_expm1" 1 Pure;
    /// The natural logarithm.
    0x44 FloatLog "float_log" 1 Pure;
    /// The natural logarithm of 1 more than a float.
    0x45 FloatLog1p "float_log1p" 1 Pure;
    /// The logarithm to base 2.
    0x46 FloatLog2 "float_log2" 1 Pure;
    /// The logarithm to base 10.
    0x47 FloatLog10 "float_log10" 1 Pure;
    /// The cube root.
    0x48 FloatCbrt "float_cbrt" 1 Pure;
    /// The sine of an angle in radians.
    0x49 FloatSin "float_sin" 1 Pure;
    /// Its cosine.
    0x4a FloatCos "float_cos" 1 Pure;
    /// Its tangent.
    0x4b FloatTan "float_tan" 1 Pure;
    /// The arc sine.
    0x4c FloatAsin "float_asin" 1 Pure;
    /// The arc cosine.
    0x4d FloatAcos "float_acos" 1 Pure;
    /// The arc tangent.
    0x4e FloatAtan "float_atan" 1 Pure;
    /// The hyperbolic sine.
    0x4f FloatSinh "float_sinh" 1 Pure;
    /// The hyperbolic cosine.
    0x50 FloatCosh "float_cosh" 1 Pure;
    /// The hyperbolic tangent.
    0x51 FloatTanh "float_tanh" 1 Pure;
    /// `x` to the power of `y`.
    0x58 FloatPow "float_pow" 2 Pure;
    /// The angle of the point (`x`, `y`), given `y` first.
    0x59 FloatAtan2 "float_atan2" 2 Pure;
    /// The distance of that point from the origin.
    0x5a FloatHypot "float_hypot" 2 Pure;

    /// An array of one element.
    0x60 Ref "ref" 1 Reads;
    /// The content of an array of one element.
    0x61 Deref "deref" 1 Reads;
    /// Replaces that content. Gives 0.
    0x62 Assign "assign" 2 Acts;
    /// An array of `n` times `v`. Raises `Invalid_argument` if `n` is negative.
    0x63 ArrayMake "array_make" 2 Acts;
    /// An array's length.
    0x64 ArrayLength "array_length" 1 Pure;
    /// Element `i` of an array. Raises `Invalid_argument`.
    0x65 ArrayGet "array_get" 2 Acts;
    /// Replaces element `i` of an array, and gives 0. Raises `Invalid_argument`.
    0x66 ArraySet "array_set" 3 Acts;
    /// A new array of the `n` elements from `i`, given `a i n`. Raises `Invalid_argument`.
    0x67 ArraySub "array_sub" 3 Acts;
    /// Given `a i b j n`, copies `n` elements from `a` at `i` to `b` at `j`; they may overlap.
    /// Gives 0. Raises `Invalid_argument`.
    0x68 ArrayBlit "array_blit" 5 Acts;
    /// Given `a i n v`, sets the `n` elements from `i` to `v`. Gives 0. Raises `Invalid_argument`.
    0x69 ArrayFill "array_fill" 4 Acts;

    /// The length of a string, or of bytes, which are a mutable string.
    0x70 StringLength "string_length" 1 Pure;
    /// Byte `i` of a string or of bytes. Raises `Invalid_argument`.
    0x71 StringGet "string_get" 2 Acts;
    /// Replaces byte `i` of bytes by an integer's low byte, and gives 0. Raises `Invalid_argument`.
    0x72 BytesSet "bytes_set" 3 Acts;
    /// Bytes of `n` times an integer's low byte. Raises `Invalid_argument` if `n` is negative.
    0x73 BytesMake "bytes_make" 2 Acts;
    /// As `array_blit`, from a string or bytes to bytes.
    0x74 BytesBlit "bytes_blit" 5 Acts;
    /// As `array_fill`, on bytes, with an integer's low byte.
    0x75 BytesFill "bytes_fill" 4 Acts;
    /// As `array_sub`, from a string or bytes. Gives a string.
    0x76 StringSub "string_sub" 3 Acts;
    /// One string followed by another. Bytes are stuck.
    0x77 StringConcat "string_concat" 2 Pure;

    /// An unbounded integer's digits in a base from 2 to 36, in lower case, after `-` if negative.
    0x80 FormatInt "format_int" 2 Pure;
    /// Given `x c p`, the text of C's `%.pc`, where `c` is the byte `e`, `f`, `g` or `a`. A negative
    /// `p` is no precision. Not finite, `x` is `inf` or `nan`, after `-` if its sign is set.
    0x81 FormatFloat "format_float" 3 Pure;
    /// A one-field tuple of the unbounded integer that a string spells, or else 0. The string has an
    /// optional sign, an optional `0x`, `0o`, `0b` or `0u`, a digit, then digits and underscores.
    0x82 ParseInt "parse_int" 1 Pure;
    /// Likewise of the float that a string spells, in decimal or after `0x`, or as `nan`, `inf` or
    /// `infinity`. White space before it and all underscores are ignored.
    0x83 ParseFloat "parse_float" 1 Pure;

    /// The next byte of standard input, or -1 at its end. Ignores its operand.
    0x90 ReadByte "read_byte" 1 Acts;
    /// Writes an integer's low byte to stream 1 (output) or 2 (error), the first operand. Gives 0.
    0x91 WriteByte "write_byte" 2 Acts;
    /// Writes a string or bytes to stream 1 or 2, the first operand. Gives 0.
    0x92 WriteString "write_string" 2 Acts;
    /// Ends the run with this exit code.
    0x93 Exit "exit" 1 Acts;
    /// Ends the run as stuck, with this string as the cause.
    0x94 Stuck "stuck" 1 Acts;
    /// Calls import `i` with the tuple of its arguments, which hold no suspension.
    0x95 CallHost "call_host" 2 Acts;
    /// Given `b n`, a string of standard input up to and with the next byte `b` (none, if `b` is no
    /// byte), but of at most `n` bytes. It is shorter at the input's end.
    0x96 ReadUntil "read_until" 2 Acts;
    /// Asks that what was written to stream 1 or 2 be delivered. Gives 0.
    0x97 Flush "flush" 1 Acts;
    /// A new array of strings: the program's name, then its arguments. Ignores its operand.
    0x98 Arguments "arguments" 1 Reads;
}
