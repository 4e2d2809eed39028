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

    /// The length of a string, or of bytes, which are a mutable string.
    0x70 StringLength "string_length" 1 Pure;
    /// Byte `i` of a string or of bytes. Raises `Invalid_argument`.
    0x71 StringGet "string_get" 2 Acts;
    /// Replaces byte `i` of bytes by an integer's low byte, and gives 0. Raises `Invalid_argument`.
    0x72 BytesSet "bytes_set" 3 Acts;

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
}
