//! The syntax tree. It lives in an arena, and every node knows its place in the text.

use crate::source::Span;

/// A piece of syntax and its place.
#[derive(Clone, Copy)]
pub struct Located<T> {
    pub kind: T,
    pub span: Span,
}

pub type Expression<'a> = &'a Located<ExpressionKind<'a>>;
pub type Pattern<'a> = &'a Located<PatternKind<'a>>;
pub type TypeExpression<'a> = &'a Located<TypeKind<'a>>;
pub type ModuleExpression<'a> = &'a Located<ModuleKind<'a>>;
pub type ModuleType<'a> = &'a Located<ModuleTypeKind<'a>>;
pub type Item<'a> = &'a Located<ItemKind<'a>>;

/// A whole source text.
pub struct File<'a> {
    pub items: &'a [Item<'a>],
    /// Whether it says `[@@@landin.unbounded]`.
    pub unbounded: bool,
}

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// `x`, `M.x` or `F(M).x`.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub module: Option<ModuleExpression<'a>>,
    pub name: &'a str,
    pub span: Span,
}

impl<'a> From<Name<'a>> for Path<'a> {
    fn from(name: Name<'a>) -> Self {
        Path { module: None, name: name.text, span: name.span }
    }
}

/// How an argument is passed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label<'a> {
    Positional,
    Named(&'a str),
    Optional(&'a str),
}

impl<'a> Label<'a> {
    pub fn name(self) -> Option<&'a str> {
        match self {
            Label::Positional => None,
            Label::Named(name) | Label::Optional(name) => Some(name),
        }
    }

    pub fn is_optional(self) -> bool {
        matches!(self, Label::Optional(_))
    }
}

/// The type that an integer literal's suffix gives it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IntegerType {
    Int,
    Int32,
    Int64,
    Native,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Constant<'a> {
    Integer(IntegerType, i64),
    /// An unbounded `int` beyond 64 bits, in decimal.
    Huge(&'a str),
    Float(f64),
    Char(u8),
    String(&'a [u8]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

#[derive(Clone, Copy)]
pub enum ExpressionKind<'a> {
    Variable(Path<'a>),
    Constant(Constant<'a>),
    Let(Bindings<'a>, Expression<'a>),
    /// `let open`, `let module` or `let exception`.
    Local(Item<'a>, Expression<'a>),
    Fun(&'a [Parameter<'a>], Expression<'a>),
    Function(&'a [Case<'a>]),
    Apply(Expression<'a>, &'a [Argument<'a>]),
    Match(Expression<'a>, &'a [Case<'a>]),
    Try(Expression<'a>, &'a [Case<'a>]),
    Tuple(&'a [Expression<'a>]),
    Construct(Path<'a>, Option<Expression<'a>>),
    List(&'a [Expression<'a>]),
    Array(&'a [Expression<'a>]),
    Record(Option<Expression<'a>>, &'a [(Path<'a>, Expression<'a>)]),
    Field(Expression<'a>, Path<'a>),
    SetField(Expression<'a>, Path<'a>, Expression<'a>),
    If(Expression<'a>, Expression<'a>, Option<Expression<'a>>),
    Sequence(&'a [Expression<'a>], Expression<'a>),
    While(Expression<'a>, Expression<'a>),
    For(Name<'a>, Expression<'a>, Direction, Expression<'a>, Expression<'a>),
    Annotated(Expression<'a>, TypeExpression<'a>),
    /// `(e :> t)`.
    Coerced(Expression<'a>, TypeExpression<'a>),
    Assert(Expression<'a>),
    Lazy(Expression<'a>),
    Location(Location),
}

/// A name that stands for its own place in the source.
#[derive(Clone, Copy)]
pub enum Location {
    File,
    Line,
    Module,
    Text,
    Tuple,
}

impl Location {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "__FILE__" => Location::File,
            "__LINE__" => Location::Line,
            "__MODULE__" => Location::Module,
            "__LOC__" => Location::Text,
            "__POS__" => Location::Tuple,
            _ => return None,
        })
    }
}

pub type Argument<'a> = (Label<'a>, Expression<'a>);

#[derive(Clone, Copy)]
pub enum Parameter<'a> {
    Value {
        label: Label<'a>,
        pattern: Pattern<'a>,
        default: Option<Expression<'a>>,
    },
    /// `(type a)`.
    Type(Name<'a>),
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    pub guard: Option<Expression<'a>>,
    pub body: Expression<'a>,
}

/// All that one `let … and …` defines.
#[derive(Clone, Copy)]
pub struct Bindings<'a> {
    pub recursive: bool,
    /// `let%strict`.
    pub strict: bool,
    pub list: &'a [Binding<'a>],
}

#[derive(Clone, Copy)]
pub struct Binding<'a> {
    pub pattern: Pattern<'a>,
    /// An annotation that quantifies: `'a. t` or `type a. t`.
    pub scheme: Option<Scheme<'a>>,
    pub value: Expression<'a>,
}

/// A type under its quantifiers, of which there may be none.
#[derive(Clone, Copy)]
pub struct Scheme<'a> {
    pub variables: &'a [Name<'a>],
    /// Whether the variables are written as type names: `type a. t`.
    pub as_names: bool,
    pub body: TypeExpression<'a>,
}

#[derive(Clone, Copy)]
pub enum PatternKind<'a> {
    Any,
    Variable(&'a str),
    Alias(Pattern<'a>, Name<'a>),
    Constant(Constant<'a>),
    Range(u8, u8),
    Tuple(&'a [Pattern<'a>]),
    Construct(Path<'a>, Option<Pattern<'a>>),
    Record(&'a [(Path<'a>, Pattern<'a>)]),
    Array(&'a [Pattern<'a>]),
    Or(&'a [Pattern<'a>]),
    Annotated(Pattern<'a>, TypeExpression<'a>),
    Lazy(Pattern<'a>),
    Exception(Pattern<'a>),
    Open(ModuleExpression<'a>, Pattern<'a>),
}

impl<'a> Located<PatternKind<'a>> {
    /// Whether it has a constructor outside any annotation.
    pub fn has_constructor(&self) -> bool {
        let mut pending = vec![self];
        while let Some(pattern) = pending.pop() {
            match pattern.kind {
                PatternKind::Construct(..) => return true,
                PatternKind::Alias(inner, _)
                | PatternKind::Lazy(inner)
                | PatternKind::Open(_, inner) => pending.push(inner),
                PatternKind::Tuple(parts) | PatternKind::Array(parts) | PatternKind::Or(parts) => {
                    pending.extend(parts)
                }
                PatternKind::Record(fields) => pending.extend(fields.iter().map(|field| field.1)),
                _ => {}
            }
        }
        false
    }

    /// The name, if the pattern is only a variable, annotated or not.
    pub fn variable(&self) -> Option<&'a str> {
        let mut pattern = self;
        loop {
            match pattern.kind {
                PatternKind::Variable(name) => return Some(name),
                PatternKind::Annotated(inner, _) => pattern = inner,
                _ => return None,
            }
        }
    }
}

#[derive(Clone, Copy)]
pub enum TypeKind<'a> {
    Any,
    Variable(&'a str),
    Arrow(Label<'a>, TypeExpression<'a>, TypeExpression<'a>),
    Tuple(&'a [TypeExpression<'a>]),
    Named(Path<'a>, &'a [TypeExpression<'a>]),
    Alias(TypeExpression<'a>, &'a str),
}

/// Where a type's parameter may occur in its values.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Variance {
    pub positive: bool,
    pub negative: bool,
}

impl Variance {
    pub const COVARIANT: Variance = Variance { positive: true, negative: false };
    pub const CONTRAVARIANT: Variance = Variance { positive: false, negative: true };
    pub const INVARIANT: Variance = Variance { positive: true, negative: true };

    /// The variance of a place inside a place of this variance.
    pub fn through(self, inner: Variance) -> Variance {
        Variance {
            positive: (self.positive && inner.positive) || (self.negative && inner.negative),
            negative: (self.positive && inner.negative) || (self.negative && inner.positive),
        }
    }

    pub fn or(self, other: Variance) -> Variance {
        Variance {
            positive: self.positive || other.positive,
            negative: self.negative || other.negative,
        }
    }
}

/// All that one `type … and …` declares.
#[derive(Clone, Copy)]
pub struct TypeGroup<'a> {
    pub recursive: bool,
    pub list: &'a [TypeDeclaration<'a>],
}

#[derive(Clone, Copy)]
pub struct TypeDeclaration<'a> {
    pub name: Name<'a>,
    pub parameters: &'a [(Name<'a>, Variance)],
    /// The type that it abbreviates.
    pub manifest: Option<TypeExpression<'a>>,
    pub private: bool,
    pub definition: TypeDefinition<'a>,
}

#[derive(Clone, Copy)]
pub enum TypeDefinition<'a> {
    Abstract,
    Extensible,
    Variant(&'a [ConstructorDeclaration<'a>]),
    Record(&'a [FieldDeclaration<'a>]),
}

#[derive(Clone, Copy)]
pub struct ConstructorDeclaration<'a> {
    pub name: Name<'a>,
    pub arguments: ConstructorArguments<'a>,
}

#[derive(Clone, Copy)]
pub enum ConstructorArguments<'a> {
    Tuple(&'a [TypeExpression<'a>]),
    Record(&'a [FieldDeclaration<'a>]),
}

#[derive(Clone, Copy)]
pub struct FieldDeclaration<'a> {
    pub name: Name<'a>,
    pub mutable: bool,
    pub scheme: Scheme<'a>,
}

/// `type 'a t += A | B = C`, or `exception A`.
#[derive(Clone, Copy)]
pub struct Extension<'a> {
    /// The type, unless it is `exn`.
    pub ty: Option<Path<'a>>,
    pub parameters: &'a [(Name<'a>, Variance)],
    /// Each with the constructor that it is a new name for, if any.
    pub constructors: &'a [(ConstructorDeclaration<'a>, Option<Path<'a>>)],
}

#[derive(Clone, Copy)]
pub struct RecursiveModule<'a> {
    pub name: Name<'a>,
    pub signature: ModuleType<'a>,
    pub body: ModuleExpression<'a>,
}

/// A member of a structure.
#[derive(Clone, Copy)]
pub enum ItemKind<'a> {
    Let(Bindings<'a>),
    Expression(Expression<'a>),
    External(Name<'a>, TypeExpression<'a>, Name<'a>),
    Types(TypeGroup<'a>),
    Extension(Extension<'a>),
    Module(Name<'a>, ModuleExpression<'a>),
    RecursiveModules(&'a [RecursiveModule<'a>]),
    ModuleType(Name<'a>, ModuleType<'a>),
    Open(ModuleExpression<'a>),
    Include(ModuleExpression<'a>),
}

#[derive(Clone, Copy)]
pub enum ModuleKind<'a> {
    Path(Path<'a>),
    Structure(&'a [Item<'a>]),
    Functor(FunctorParameter<'a>, ModuleExpression<'a>),
    Apply(ModuleExpression<'a>, ModuleExpression<'a>),
    Sealed(ModuleExpression<'a>, ModuleType<'a>),
}

/// `(X : S)`. The parameter `()` is `(_ : sig end)`.
#[derive(Clone, Copy)]
pub struct FunctorParameter<'a> {
    pub name: Name<'a>,
    pub signature: ModuleType<'a>,
}

#[derive(Clone, Copy)]
pub enum ModuleTypeKind<'a> {
    Path(Path<'a>),
    Signature(&'a [Specification<'a>]),
    Functor(FunctorParameter<'a>, ModuleType<'a>),
    With(ModuleType<'a>, &'a Constraint<'a>),
    /// `module type of M`.
    Of(ModuleExpression<'a>),
}

/// A member of a signature.
#[derive(Clone, Copy)]
pub enum Specification<'a> {
    Value(Name<'a>, TypeExpression<'a>),
    Types(TypeGroup<'a>),
    Extension(Extension<'a>),
    Module(Name<'a>, ModuleType<'a>),
    ModuleType(Name<'a>, ModuleType<'a>),
    /// `open M`, `type t := u` or `module M := N`, which only the rest of the signature sees.
    Local(Item<'a>),
    Include(ModuleType<'a>),
}

/// `with type M.t = …` or `with module M.N = …`.
#[derive(Clone, Copy)]
pub struct Constraint<'a> {
    pub path: &'a [Name<'a>],
    /// `:=`, which also takes the name out of the signature.
    pub destructive: bool,
    pub kind: ConstraintKind<'a>,
}

#[derive(Clone, Copy)]
pub enum ConstraintKind<'a> {
    Type(&'a [(Name<'a>, Variance)], TypeExpression<'a>),
    Module(ModuleExpression<'a>),
}
