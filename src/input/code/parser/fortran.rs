//! Fortran's program units and declarations.

use std::rc::Rc;

use super::cursor::{Parsed, Parser, Stuck};
use crate::input::code::lexer::Sort;
use crate::input::code::syntax::{Binary, Class, Declaration, Function, Node, Syntax, Type};

const TYPES: [&str; 9] = [
    "integer",
    "real",
    "double",
    "doubleprecision",
    "logical",
    "character",
    "complex",
    "type",
    "class",
];
const ENDS: [&str; 9] = [
    "end",
    "endif",
    "enddo",
    "else",
    "elseif",
    "contains",
    "endfunction",
    "endsubroutine",
    "endmodule",
];

/// What the statements of one unit say about its names, which may be spread over several.
#[derive(Default)]
struct Unit<'a> {
    declarations: Vec<Declaration<'a>>,
    /// The ranges of first letters that `implicit` gives a type.
    implicit: Vec<([char; 2], Type<'a>)>,
    saves_all: bool,
}

impl<'a> Unit<'a> {
    fn entry(&mut self, name: &'a str, span: crate::program::Span) -> &mut Declaration<'a> {
        let known = self
            .declarations
            .iter()
            .position(|known| known.name == name);
        if known.is_none() {
            self.declarations.push(Declaration {
                name,
                span,
                ..Declaration::default()
            });
        }
        let index = known.unwrap_or(self.declarations.len() - 1);
        &mut self.declarations[index]
    }

    fn implicit_type(&self, name: &str) -> Type<'a> {
        let first = name.chars().next().unwrap_or_default();
        let stated = self
            .implicit
            .iter()
            .find(|([low, high], _)| (*low..=*high).contains(&first));
        let usual = || Type {
            words: vec![if ('i'..='n').contains(&first) {
                "integer"
            } else {
                "real"
            }],
            ..Type::default()
        };
        stated.map_or_else(usual, |(_, kind)| kind.clone())
    }
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn fortran_file(&mut self) -> Vec<Node<'a>> {
        let mut nodes = Vec::new();
        while !self.is_done() {
            let (mut unit, body) = self.fortran_unit();
            for index in 0..unit.declarations.len() {
                if unit.declarations[index].kind.words.is_empty() {
                    unit.declarations[index].kind.words =
                        unit.implicit_type(unit.declarations[index].name).words;
                }
            }
            nodes.extend(
                unit.declarations
                    .into_iter()
                    .map(Node::declaration)
                    .chain(body),
            );
        }
        nodes
    }

    /// The statements through the unit's `end`.
    fn fortran_unit(&mut self) -> (Unit<'a>, Vec<Node<'a>>) {
        let (mut unit, mut body) = (Unit::default(), Vec::new());
        while !self.is_done() {
            if self.is_at_fortran_end() {
                let has_ended = self.peek() != "contains";
                self.passed_over(Syntax::Nothing);
                if has_ended {
                    break;
                }
            } else if !self.eat(";") {
                body.push(self.tolerant(|parser| parser.fortran_specification(&mut unit)));
            }
        }
        (unit, body)
    }

    /// Whether a block ends here, perhaps after a label.
    pub(super) fn is_at_fortran_end(&self) -> bool {
        let word = self.at
            + usize::from(
                self.token(self.at)
                    .is_some_and(|token| token.sort == Sort::Number),
            );
        ENDS.contains(&self.text(word)) && self.text(word + 1) != "="
    }

    /// Whether the line assigns to a variable, whatever keyword that is named like.
    pub(super) fn is_at_fortran_assignment(&self) -> bool {
        let next = if self.ahead(1) == "(" {
            self.after(self.at + 1)
        } else {
            self.at + 1
        };
        matches!(self.text(next), "=" | "%")
    }

    fn fortran_type(&mut self) -> Parsed<Type<'a>> {
        let mut kind = Type {
            words: vec![self.name()?],
            ..Type::default()
        };
        if self.eat("precision") {
            kind.words = vec!["doubleprecision"];
        }
        // In `implicit real (a-h)` the parentheses hold letters.
        let holds_letters = self.ahead(2) == "-";
        if matches!(kind.words[0], "type" | "class") {
            kind.words = vec![self.ahead(1)];
            self.skip();
        } else if self.eat("*") {
            self.at += 1;
            kind.size = Some(self.text(self.at - 1));
        } else if self.peek() == "(" && !holds_letters {
            let first = self.at + if self.ahead(2) == "=" { 3 } else { 1 };
            let (argument, digits) = (
                self.text(first + 2),
                self.text(first + 2).parse::<u8>().unwrap_or(u8::MAX),
            );
            kind.size = Some(match self.text(first) {
                "kind" if argument.contains('d') && argument.starts_with(char::is_numeric) => "8",
                "selected_real_kind" if (7..=15).contains(&digits) => "8",
                "selected_int_kind" if (10..=18).contains(&digits) => "8",
                size => size,
            });
            self.skip();
        }
        Ok(kind)
    }

    /// A statement that may declare names in `unit`.
    fn fortran_specification(&mut self, unit: &mut Unit<'a>) -> Parsed<Node<'a>> {
        let start = self.at;
        if self.is_at_fortran_assignment() {
            return self.fortran_statement();
        }
        while self.eat_any(&["pure", "impure", "elemental", "recursive"]) {}
        match self.peek() {
            "function" | "subroutine" => return self.fortran_routine(start, Type::default()),
            "type" if self.ahead(1) != "(" => {
                self.passed_over(Syntax::Nothing);
                let name = self.text(self.at - 1);
                let members = self
                    .fortran_unit()
                    .0
                    .declarations
                    .into_iter()
                    .map(Node::declaration)
                    .collect();
                if self.peek() == "end" && self.ahead(1) == "type" {
                    self.passed_over(Syntax::Nothing);
                }
                return Ok(self.node(
                    start,
                    Syntax::Class(Rc::new(Class {
                        name,
                        base: None,
                        members,
                    })),
                ));
            }
            "interface" => {
                while !self.is_done() && (self.peek(), self.ahead(1)) != ("end", "interface") {
                    self.at += 1;
                }
                self.passed_over(Syntax::Nothing);
            }
            word if TYPES.contains(&word) => {
                let kind = self.fortran_type()?;
                while self.eat_any(&["pure", "elemental", "recursive"]) {}
                if self.peek() == "function" && self.is_name(self.at + 1) {
                    return self.fortran_routine(start, kind);
                }
                self.fortran_entities(unit, Some(kind), false)?;
            }
            "implicit" if self.ahead(1) != "none" => {
                while self.eat_any(&["implicit", ","]) {
                    let kind = self.fortran_type()?;
                    let letter = |node: &Node| node.last_name()?.chars().next();
                    for range in self.items(Self::expression) {
                        let ends = match &range.syntax {
                            Syntax::Binary(_, low, high) => letter(low).zip(letter(high)),
                            _ => letter(&range).map(|letter| (letter, letter)),
                        };
                        unit.implicit
                            .extend(ends.map(|ends| (ends.into(), kind.clone())));
                    }
                }
            }
            "parameter" => {
                self.at += 1;
                for item in self.items(Self::argument) {
                    let Syntax::Named(name, value) = item.syntax else {
                        return Err(Stuck);
                    };
                    let entry = unit.entry(name, item.span);
                    (entry.value, entry.is_constant) = (Some(*value), true);
                }
            }
            "data" => self.fortran_data(unit)?,
            word @ ("save" | "common" | "dimension") => {
                self.at += 1;
                unit.saves_all |= self.is_at_end();
                self.fortran_entities(unit, None, word != "dimension")?;
            }
            "program" | "module" | "use" | "implicit" | "private" | "public" | "external"
            | "intrinsic" | "include" | "procedure" => drop(self.passed_over(Syntax::Nothing)),
            _ => return self.fortran_statement(),
        }
        Ok(Node::default())
    }

    /// The attributes and the names after a type, or after `save` and its kin.
    fn fortran_entities(
        &mut self,
        unit: &mut Unit<'a>,
        kind: Option<Type<'a>>,
        mut is_static: bool,
    ) -> Parsed<()> {
        let (mut is_constant, mut is_array) = (false, false);
        while self.eat(",") {
            match self.name()? {
                "parameter" => is_constant = true,
                "save" => is_static = true,
                "dimension" => is_array = true,
                _ => {}
            }
            if self.peek() == "(" {
                self.skip();
            }
        }
        self.eat("::");
        while !self.is_at_end() {
            // The name of a common block.
            if self.peek() == "/" {
                self.at += 3;
                continue;
            }
            let (start, name) = (self.at, self.name()?);
            let has_bounds = self.peek() == "(";
            if has_bounds {
                self.skip();
            }
            let value = self.eat("=").then(|| self.expression()).transpose()?;
            let entry = unit.entry(name, self.since(start));
            let is_array = entry.kind.is_array || is_array || has_bounds;
            entry.kind = Type {
                is_array,
                ..kind.clone().unwrap_or(entry.kind.clone())
            };
            // A variable with a first value is saved.
            entry.is_static |= is_static || value.is_some();
            entry.is_constant |= is_constant;
            entry.value = value.or(entry.value.take());
            self.eat(",");
        }
        self.at = self.at.min(self.end);
        Ok(())
    }

    /// `data a, b / 1, 2 /`.
    fn fortran_data(&mut self, unit: &mut Unit<'a>) -> Parsed<()> {
        self.at += 1;
        while !self.is_at_end() {
            let (start, mut names, mut values) = (self.at, Vec::new(), Vec::new());
            while names.is_empty() || self.eat(",") {
                names.push(self.name()?);
            }
            self.expect("/")?;
            while values.is_empty() || self.eat(",") {
                let (first, is_negative) = (self.at, self.eat("-"));
                let value = self.postfix()?;
                values.push(if is_negative {
                    Node::binary(
                        Binary::Subtract,
                        Node::whole(0, value.span),
                        value,
                        self.since(first),
                    )
                } else {
                    value
                });
            }
            self.expect("/")?;
            if names.len() == 1 && values.len() > 1 {
                values = vec![self.node(start, Syntax::List("", values))];
            }
            for (name, value) in names.into_iter().zip(values) {
                let entry = unit.entry(name, self.since(start));
                (entry.value, entry.is_static) = (Some(value), true);
            }
            self.eat(",");
        }
        Ok(())
    }

    fn fortran_routine(&mut self, start: usize, kind: Type<'a>) -> Parsed<Node<'a>> {
        let is_function = self.name()? == "function";
        let mut function = Function {
            name: self.name()?,
            ..Function::default()
        };
        if self.peek() == "(" && !self.starts_line() {
            function.parameters = self.parameters();
        }
        let result = if self.eat("result") {
            self.ahead(1)
        } else {
            function.name
        };
        self.skip_line();
        let is_outermost = start == 0
            || self.depth <= 1
                && !(0..start)
                    .rev()
                    .take(4096)
                    .any(|index| self.text(index) == "contains");
        let (mut unit, body) = self.in_function(Self::fortran_unit);
        let span = self.since(start);
        if is_function {
            let entry = unit.entry(result, span);
            entry.kind = if kind.words.is_empty() {
                entry.kind.clone()
            } else {
                kind
            };
        }
        // A variable that is never declared has the type of its first letter.
        let mut assigned =
            Vec::from_iter(function.parameters.iter().map(|parameter| parameter.name));
        for node in body.iter().filter(|_| is_outermost) {
            node.walk(&mut |node| {
                if let Syntax::Assign(_, target, _) = &node.syntax
                    && let Syntax::Name(name) = target.syntax
                {
                    assigned.push(name);
                }
            });
        }
        for name in assigned {
            unit.entry(name, span);
        }
        for mut declaration in std::mem::take(&mut unit.declarations) {
            if declaration.kind.words.is_empty() {
                declaration.kind = Type {
                    is_array: declaration.kind.is_array,
                    ..unit.implicit_type(declaration.name)
                };
            }
            match function
                .parameters
                .iter_mut()
                .find(|parameter| parameter.name == declaration.name)
            {
                Some(parameter) => {
                    parameter.kind = Type {
                        is_reference: true,
                        ..declaration.kind
                    }
                }
                None => {
                    declaration.is_static |= unit.saves_all && declaration.name != result;
                    function.body.push(Node::declaration(declaration));
                }
            }
        }
        function.body.extend(body);
        (function.result_name, function.span) = (is_function.then_some(result), span);
        Ok(self.node(start, Syntax::Function(Rc::new(function))))
    }
}
