//! Variables, scopes and objects, with a journal so that a branch can be run and undone.

use std::collections::HashMap;

use crate::input::code::syntax::Type;
use crate::program::{Kind, Span};

/// Each number is an index: of a step, a cell, an object or a closure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    /// No value: a statement's, a variable's before its first assignment, or `null`.
    Unset,
    Number(usize),
    /// PHP's number, which is `float` if `is_float` holds at run time, and else `integer`.
    Loose {
        is_float: usize,
        integer: usize,
        float: usize,
    },
    Pointer(usize),
    Object(usize),
    Closure(usize),
}

impl Value {
    pub(super) fn step(&self) -> Option<usize> {
        match self {
            Self::Number(step) => Some(*step),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub(super) value: Value,
    /// The type that a number takes when it is stored here.
    pub(super) kind: Option<Kind>,
    pub(super) declared: Span,
    /// Where it was last assigned to.
    pub(super) written: Span,
    /// Whether it outlives the call that is being traced.
    pub(super) is_lasting: bool,
    pub(super) is_constant: bool,
    /// Whether a number that is stored here is changed in a way that is not known.
    pub(super) is_opaque: bool,
    /// Whether the text never declares it.
    pub(super) is_undefined: bool,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) cells: HashMap<&'a str, usize>,
    pub(super) parent: Option<usize>,
    pub(super) is_function: bool,
    pub(super) this: Option<Value>,
    pub(super) class: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key<'a> {
    Name(&'a str),
    Position(i64),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Object<'a> {
    pub(super) class: Option<&'a str>,
    pub(super) fields: Vec<(Key<'a>, usize)>,
    /// The type of an array's elements, or of what a pointer points to.
    pub(super) element: Option<Type<'a>>,
    pub(super) is_lasting: bool,
    /// Whether an element may have been written whose index is not known.
    pub(super) spoilt_by: Option<Span>,
}

pub(super) struct Closure {
    /// The definitions, which differ in their parameters.
    pub(super) overloads: Vec<usize>,
    pub(super) scope: usize,
    pub(super) this: Option<Value>,
}

/// The cells that say how far the function being run has got.
#[derive(Clone, Copy)]
pub(super) struct Flow {
    /// Whether the statements that come next are skipped.
    pub(super) halted: usize,
    pub(super) broken: usize,
    pub(super) returned: usize,
    pub(super) result: usize,
}

pub(super) const GLOBAL: usize = 0;

#[derive(Default)]
pub(super) struct Memory<'a> {
    pub(super) cells: Vec<Cell>,
    pub(super) scopes: Vec<Scope<'a>>,
    pub(super) objects: Vec<Object<'a>>,
    pub(super) closures: Vec<Closure>,
    /// Each write's cell, and the value that it replaced.
    journal: Vec<(usize, Value)>,
    /// Whether what is made now belongs to the traced call, and ends with it.
    pub(super) is_in_call: bool,
}

impl<'a> Memory<'a> {
    pub(super) fn new_cell(&mut self, value: Value, kind: Option<Kind>, declared: Span) -> usize {
        self.cells.push(Cell {
            value,
            kind,
            declared,
            written: declared,
            is_lasting: !self.is_in_call,
            is_constant: false,
            is_opaque: false,
            is_undefined: false,
        });
        self.cells.len() - 1
    }

    /// A cell that is never part of a state.
    pub(super) fn temporary(&mut self, value: Value) -> usize {
        let cell = self.new_cell(value, None, Span::default());
        self.cells[cell].is_lasting = false;
        cell
    }

    pub(super) fn new_flow(&mut self, no: &Value) -> Flow {
        let [halted, broken, returned] = [(); 3].map(|()| self.temporary(no.clone()));
        Flow {
            halted,
            broken,
            returned,
            result: self.temporary(Value::Unset),
        }
    }

    pub(super) fn new_scope(&mut self, parent: Option<usize>) -> usize {
        self.scopes.push(Scope {
            parent,
            ..Scope::default()
        });
        self.scopes.len() - 1
    }

    pub(super) fn new_object(&mut self, class: Option<&'a str>) -> usize {
        self.objects.push(Object {
            class,
            is_lasting: !self.is_in_call,
            ..Object::default()
        });
        self.objects.len() - 1
    }

    pub(super) fn new_closure(
        &mut self,
        overloads: Vec<usize>,
        scope: usize,
        this: Option<Value>,
    ) -> Value {
        self.closures.push(Closure {
            overloads,
            scope,
            this,
        });
        Value::Closure(self.closures.len() - 1)
    }

    /// `scope` and those around it, from the inside out.
    pub(super) fn chain(&self, scope: usize) -> impl Iterator<Item = (usize, &Scope<'a>)> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
            .map(|scope| (scope, &self.scopes[scope]))
    }

    pub(super) fn existing_field(&self, object: usize, key: Key) -> Option<usize> {
        self.objects[object]
            .fields
            .iter()
            .find(|(known, _)| *known == key)
            .map(|(_, cell)| *cell)
    }

    pub(super) fn read(&self, cell: usize) -> Value {
        self.cells[cell].value.clone()
    }

    pub(super) fn write(&mut self, cell: usize, value: Value) {
        let old = std::mem::replace(&mut self.cells[cell].value, value);
        self.journal.push((cell, old));
    }

    pub(super) fn mark(&self) -> usize {
        self.journal.len()
    }

    pub(super) fn is_written_since(&self, mark: usize, cell: usize) -> bool {
        self.journal[mark..]
            .iter()
            .any(|(written, _)| *written == cell)
    }

    /// Undoes the writes since `mark`, and gives each cell's last value, the latest write first.
    pub(super) fn undo(&mut self, mark: usize) -> Vec<(usize, Value)> {
        let mut seen = std::collections::HashSet::new();
        let restore = |(cell, old): (usize, Value)| {
            (cell, std::mem::replace(&mut self.cells[cell].value, old))
        };
        self.journal
            .drain(mark..)
            .rev()
            .map(restore)
            .filter(|(cell, _)| seen.insert(*cell))
            .collect()
    }

    /// Puts the writes since `mark` to the cells from `first` on beyond the reach of any undoing, and undoes the others.
    pub(super) fn settle(&mut self, mark: usize, first: usize) {
        for (cell, value) in self
            .undo(mark)
            .into_iter()
            .filter(|(cell, _)| *cell >= first)
        {
            self.cells[cell].value = value;
        }
    }
}
