//! The syntax tree that every grammar is parsed into. Statements and expressions are one type.

use std::rc::Rc;

use num_bigint::BigInt;

use crate::program::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    /// `/`, whose meaning on integers is the language's.
    Divide,
    /// Pascal's `div` and PHP's `intdiv`.
    WholeDivide,
    FloorDivide,
    /// `%`, whose sign is the language's.
    Remainder,
    /// A remainder with the sign of the dividend.
    TruncatedRemainder,
    FloorRemainder,
    Power,
    And,
    AndNot,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    LogicalShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    Both,
    Either,
    /// `??`.
    OrIfNull,
    /// An operator that no generator needs, such as joining strings.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Negate,
    Complement,
    Not,
    Dereference,
    Address,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Type<'a> {
    /// The names in it, such as `unsigned` and `long`. A type that is inferred has none.
    pub(super) words: Vec<&'a str>,
    /// Fortran's kind, as a number of bytes or as a name.
    pub(super) size: Option<&'a str>,
    pub(super) is_pointer: bool,
    /// Whether a parameter stands for the caller's variable.
    pub(super) is_reference: bool,
    pub(super) is_array: bool,
}

impl Type<'_> {
    /// The word for a type that changes a stored value in a way that is not read, such as a bit field's.
    pub(super) const OPAQUE: &'static str = "(opaque)";

    pub(super) fn opaque() -> Self {
        Self {
            words: vec![Self::OPAQUE],
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Declaration<'a> {
    pub(super) name: &'a str,
    pub(super) kind: Type<'a>,
    pub(super) value: Option<Node<'a>>,
    pub(super) is_static: bool,
    pub(super) is_constant: bool,
    pub(super) span: Span,
}

#[derive(Debug, Default)]
pub(super) struct Function<'a> {
    /// Empty for a closure that is never given one.
    pub(super) name: &'a str,
    /// The class, where the definition stands outside it.
    pub(super) owner: Option<&'a str>,
    /// The method's name for its object, where that is a parameter.
    pub(super) receiver: Option<Declaration<'a>>,
    pub(super) parameters: Vec<Declaration<'a>>,
    pub(super) result: Type<'a>,
    /// The variable that holds the result, in Fortran, Pascal and Go.
    pub(super) result_name: Option<&'a str>,
    pub(super) body: Vec<Node<'a>>,
    pub(super) is_constructor: bool,
    pub(super) span: Span,
}

#[derive(Debug, Default)]
pub(super) struct Class<'a> {
    pub(super) name: &'a str,
    pub(super) base: Option<&'a str>,
    pub(super) members: Vec<Node<'a>>,
}

#[derive(Clone, Debug)]
pub(super) struct Loop<'a> {
    pub(super) start: Node<'a>,
    pub(super) condition: Node<'a>,
    pub(super) step: Node<'a>,
    pub(super) body: Node<'a>,
    /// Whether the body runs once before the first test.
    pub(super) tests_last: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Syntax<'a> {
    #[default]
    Nothing,
    /// A literal, as it is written.
    Number(&'a str),
    /// A number that the parser supplies or has read already, and whether it is a float.
    Whole(BigInt, bool),
    /// A string, or any other value that is no number.
    Data,
    /// The item in hand, in a loop over a collection.
    Item,
    Name(&'a str),
    Member(Box<Node<'a>>, &'a str),
    Index(Box<Node<'a>>, Box<Node<'a>>),
    Call(Box<Node<'a>>, Vec<Node<'a>>),
    /// An argument or a field with its name.
    Named(&'a str, Box<Node<'a>>),
    Unary(Unary, Box<Node<'a>>),
    Binary(Binary, Box<Node<'a>>, Box<Node<'a>>),
    Assign(Option<Binary>, Box<Node<'a>>, Box<Node<'a>>),
    /// `x++` or `x--`, which gives the old value.
    Postfix(Binary, Box<Node<'a>>),
    Conditional(Box<[Node<'a>; 3]>),
    Cast(Box<Type<'a>>, Box<Node<'a>>),
    /// An array, a tuple, a table or a struct, with the name of its type if it has one.
    List(&'a str, Vec<Node<'a>>),
    /// Statements with a scope of their own. The last one gives the value.
    Block(Vec<Node<'a>>),
    /// Statements in the scope around them.
    Sequence(Vec<Node<'a>>),
    Declare(Box<Declaration<'a>>),
    Alias(&'a str, Box<Type<'a>>),
    /// `global` or `nonlocal`.
    Outer(&'a str),
    Closure(Rc<Function<'a>>),
    Function(Rc<Function<'a>>),
    Class(Rc<Class<'a>>),
    Loop(Box<Loop<'a>>),
    /// A block that runs even after a `return` in the statement before it.
    Finally(Box<Node<'a>>),
    Return(Box<Node<'a>>),
    Yield(Box<Node<'a>>),
    Break,
    Continue,
    Throw,
    Unread(Box<Unread<'a>>),
}

/// Text that the parser does not know, with what the text might do.
#[derive(Clone, Debug, Default)]
pub(super) struct Unread<'a> {
    pub(super) names: Vec<&'a str>,
    pub(super) may_write: bool,
    pub(super) may_jump: bool,
    /// Whether it may change what the statements around it do, as a `goto` or a decorator may.
    pub(super) may_do_anything: bool,
    /// The token at which the parser gave up.
    pub(super) obstacle: Span,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node<'a> {
    pub(super) syntax: Syntax<'a>,
    pub(super) span: Span,
}

impl<'a> Node<'a> {
    pub(super) fn new(syntax: Syntax<'a>, span: Span) -> Self {
        Self { syntax, span }
    }

    pub(super) fn whole(value: i32, span: Span) -> Self {
        Self::new(Syntax::Whole(value.into(), false), span)
    }

    pub(super) fn binary(operator: Binary, left: Self, right: Self, span: Span) -> Self {
        Self::new(Syntax::Binary(operator, left.into(), right.into()), span)
    }

    pub(super) fn assignment(
        operator: Option<Binary>,
        target: Self,
        value: Self,
        span: Span,
    ) -> Self {
        Self::new(Syntax::Assign(operator, target.into(), value.into()), span)
    }

    pub(super) fn declaration(declaration: Declaration<'a>) -> Self {
        Self {
            span: declaration.span,
            syntax: Syntax::Declare(declaration.into()),
        }
    }

    pub(super) fn returned(self) -> Self {
        Self {
            span: self.span,
            syntax: Syntax::Return(self.into()),
        }
    }

    pub(super) fn negated(self) -> Self {
        Self {
            span: self.span,
            syntax: Syntax::Unary(Unary::Not, self.into()),
        }
    }

    /// The last name in `x`, `p->x` or `A::x`.
    pub(super) fn last_name(&self) -> Option<&'a str> {
        match &self.syntax {
            Syntax::Name(name) | Syntax::Member(_, name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn for_each_child<'n>(&'n self, visit: &mut dyn FnMut(&'n Self)) {
        match &self.syntax {
            Syntax::Member(node, _)
            | Syntax::Named(_, node)
            | Syntax::Unary(_, node)
            | Syntax::Postfix(_, node)
            | Syntax::Cast(_, node)
            | Syntax::Finally(node)
            | Syntax::Return(node)
            | Syntax::Yield(node) => visit(node),
            Syntax::Index(left, right)
            | Syntax::Binary(_, left, right)
            | Syntax::Assign(_, left, right) => {
                visit(left);
                visit(right);
            }
            Syntax::Call(callee, arguments) => {
                visit(callee);
                arguments.iter().for_each(visit);
            }
            Syntax::Conditional(parts) => parts.iter().for_each(visit),
            Syntax::List(_, nodes) | Syntax::Block(nodes) | Syntax::Sequence(nodes) => {
                nodes.iter().for_each(visit)
            }
            Syntax::Declare(declaration) => declaration.value.iter().for_each(visit),
            Syntax::Closure(function) | Syntax::Function(function) => {
                function.body.iter().for_each(visit)
            }
            Syntax::Class(class) => class.members.iter().for_each(visit),
            Syntax::Loop(each) => [&each.start, &each.condition, &each.body, &each.step]
                .into_iter()
                .for_each(visit),
            _ => {}
        }
    }

    /// Visits this node and all below it, but not the bodies of functions.
    pub(super) fn walk<'n>(&'n self, visit: &mut dyn FnMut(&'n Self)) {
        visit(self);
        if !matches!(self.syntax, Syntax::Closure(_) | Syntax::Function(_)) {
            self.for_each_child(&mut |child| child.walk(visit));
        }
    }
}
