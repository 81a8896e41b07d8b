//! Finds the mathematics in our own prose, which is written in ASCII, for the formats that can set it.
//!
//! A formula is a run of words that hold only numbers, one-letter variables, Greek letters by name,
//! a few functions and signs. `x^2`, `u_i`, `a1` and `x(n+1)` have scripts. Whatever is in doubt stays text.

/// Each Greek letter by its name, which is also LaTeX's.
const GREEK: [(&str, char); 8] = [
    ("chi", 'χ'),
    ("gamma", 'γ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("phi", 'φ'),
    ("pi", 'π'),
    ("sigma", 'σ'),
];
const FUNCTIONS: [&str; 5] = ["gcd", "lcm", "log", "max", "min"];
/// The products of two variables that reports write without a space.
const PRODUCTS: [&str; 7] = ["ad", "ap", "aq", "ax", "qh", "qp", "xy"];
/// The words that join two operands.
const OPERATORS: [&str; 16] = [
    "=", "+", "-", "*", "/", ".", "%", "<", ">", "<=", ">=", "->", "<-", "mod", "div", "xor",
];
/// The capitals that are variables even when they stand alone. Others may be initials or languages.
const LONE_CAPITALS: [&str; 6] = ["K", "L", "N", "P", "U", "V"];
/// The words that follow the variable a, and never the article.
const AFTER_A_VARIABLE: [&str; 14] = [
    "and", "does", "has", "is", "modulo", "must", "of", "or", "reaches", "shares", "that", "to",
    "unless", "with",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Atom<'a> {
    Number(&'a str),
    /// A mantissa and an exponent of ten.
    Scientific(&'a str, &'a str),
    Variable(char),
    Greek(&'static str, char),
    Function(&'a str),
    /// One of [`OPERATORS`], with a space on each side.
    Operator(&'a str),
    /// A bracket, a comma, a prime, dots, or an operator without spaces.
    Sign(&'a str),
    Space,
    Root(Vec<Atom<'a>>),
    Script(Script<'a>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Script<'a> {
    pub(super) is_raised: bool,
    /// The ASCII before and after the script, such as `^(` and `)`.
    pub(super) marks: [&'a str; 2],
    pub(super) atoms: Vec<Atom<'a>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece<'a> {
    Text(&'a str),
    Formula(Vec<Atom<'a>>),
}

/// The length of the bracket that `text` starts with, up to its match.
fn bracketed(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    text.starts_with('(')
        .then(|| text.bytes().position(closes).map(|last| last + 1))?
}

fn leading(text: &str, is_within: impl Fn(&u8) -> bool) -> usize {
    text.bytes().take_while(is_within).count()
}

/// The length of the number that `text` starts with, with its decimals.
fn number_length(text: &str) -> usize {
    let whole = leading(text, u8::is_ascii_digit);
    let decimals = text[whole..]
        .strip_prefix('.')
        .map_or(0, |rest| leading(rest, u8::is_ascii_digit));
    whole + decimals + usize::from(decimals > 0)
}

/// Reads a script from `text`, after `mark` bytes of `^` or `_`. Returns it with its length.
fn script(text: &str, mark: usize) -> Option<(Atom<'_>, usize)> {
    let (start, end, length) = match bracketed(&text[mark..]) {
        Some(length) => (mark + 1, mark + length - 1, mark + length),
        None => {
            let length = leading(&text[mark..], u8::is_ascii_alphabetic);
            let end = mark
                + if length > 0 {
                    length
                } else {
                    number_length(&text[mark..])
                };
            (mark, end, end)
        }
    };
    let script = Script {
        is_raised: text.starts_with('^'),
        marks: [&text[..start], &text[end..length]],
        atoms: atoms(&text[start..end]).filter(|atoms| !atoms.is_empty())?,
    };
    Some((Atom::Script(script), length))
}

/// Reads the name that `text` starts with, and any subscript that has no `_`. Returns their length.
fn name<'a>(text: &'a str, found: &mut Vec<Atom<'a>>) -> Option<usize> {
    let (word, rest) = text.split_at(leading(text, u8::is_ascii_alphabetic));
    let is_numbered = rest.starts_with(|next: char| next.is_ascii_digit());
    match GREEK.iter().find(|(name, _)| *name == word) {
        Some(&(name, letter)) => found.push(Atom::Greek(name, letter)),
        None if word == "sqrt" => {
            let length = bracketed(rest)?;
            found.push(Atom::Root(spaced_atoms(&rest[1..length - 1])?));
            return Some(word.len() + length);
        }
        None if FUNCTIONS.contains(&word) && (rest.starts_with('(') || is_numbered) => {
            found.push(Atom::Function(word));
        }
        None if word.len() == 1 || PRODUCTS.contains(&word) => {
            found.extend(word.chars().map(Atom::Variable));
        }
        None => return None,
    }
    let is_term = ["x", "u", "w", "z"].contains(&word)
        && ["(n", "(0)", "(1)"]
            .iter()
            .any(|start| rest.starts_with(start));
    if !is_term && !is_numbered {
        return Some(word.len());
    }
    // L1, S4 and u32 are names.
    let (subscript, length) =
        script(rest, 0).filter(|_| is_term || ["a", "t", "log"].contains(&word))?;
    found.push(subscript);
    Some(word.len() + length)
}

/// `None` unless all of `word` is mathematics.
fn atoms(mut word: &str) -> Option<Vec<Atom<'_>>> {
    let mut found = Vec::new();
    while let Some(first) = word.chars().next() {
        let (atom, length) = match first {
            '0'..='9' => {
                let (number, rest) = word.split_at(number_length(word));
                let exponent = rest.strip_prefix('e').unwrap_or_default();
                let sign = usize::from(exponent.starts_with('-'));
                match leading(&exponent[sign..], u8::is_ascii_digit) {
                    0 => (Atom::Number(number), number.len()),
                    digits => {
                        let exponent = &exponent[..sign + digits];
                        (
                            Atom::Scientific(number, exponent),
                            number.len() + 1 + exponent.len(),
                        )
                    }
                }
            }
            'a'..='z' | 'A'..='Z' => {
                word = &word[name(word, &mut found)?..];
                continue;
            }
            '^' | '_' => {
                let (script, length) = script(word, 1)?;
                // TeX stops at a script with no base, and at a second one of the same kind.
                let is_alike = |atom: &Atom| matches!(atom, Atom::Script(other) if other.is_raised == (first == '^'));
                let mut scripts = found
                    .iter()
                    .rev()
                    .take_while(|atom| matches!(atom, Atom::Script(_) | Atom::Scientific(..)));
                let is_taken =
                    scripts.any(|atom| is_alike(atom) || matches!(atom, Atom::Scientific(..)));
                (!found.is_empty() && !is_taken).then_some((script, length))?
            }
            '.' => {
                let dots = Some(leading(word, |&byte| byte == b'.'))
                    .filter(|dots| (2..=3).contains(dots))?;
                (Atom::Sign(&word[..dots]), dots)
            }
            '\'' if matches!(found.last(), Some(Atom::Variable(_))) => (Atom::Sign("'"), 1),
            '(' | ')' | '[' | ']' | '|' | '!' | ',' | '+' | '-' | '/' | '=' | '*' | '~' => {
                (Atom::Sign(&word[..1]), 1)
            }
            _ => return None,
        };
        found.push(atom);
        word = &word[length..];
    }
    Some(found)
}

/// [`atoms`] of several words, all of which are mathematics.
fn spaced_atoms(text: &str) -> Option<Vec<Atom<'_>>> {
    let mut found = Vec::new();
    for word in text.split(' ') {
        if OPERATORS.contains(&word) {
            found.push(Atom::Operator(word));
            continue;
        }
        let is_after_operand = found
            .last()
            .is_some_and(|last| !matches!(last, Atom::Operator(_)));
        found.extend(is_after_operand.then_some(Atom::Space));
        found.extend(atoms(word)?);
    }
    Some(found)
}

/// A word of prose, split into what may be mathematics and the punctuation or suffix after it.
struct Word<'a> {
    whole: &'a str,
    core: &'a str,
    /// The core's atoms, if it is mathematics.
    atoms: Option<Vec<Atom<'a>>>,
}

impl<'a> Word<'a> {
    fn new(whole: &'a str) -> Self {
        let mut core = whole.trim_end_matches([',', ';', ':']);
        if !core.ends_with("..") {
            core = core.trim_end_matches('.');
        }
        // As in "m's", "t-tuples" and "k-th".
        let has_suffix =
            |(_, suffix): &(&str, &str)| ["tuple", "tuples", "th", "bit"].contains(suffix);
        core = core.strip_suffix("'s").unwrap_or(core);
        core = core
            .rsplit_once('-')
            .filter(has_suffix)
            .map_or(core, |(stem, _)| stem);
        let is_flag =
            core.len() == 2 && core.starts_with('-') && core.ends_with(char::is_alphabetic);
        let has_operand = core.contains(char::is_alphanumeric) || core == "...";
        let atoms = (has_operand && !is_flag && !core.starts_with("--")).then(|| atoms(core));
        Self {
            whole,
            core,
            atoms: atoms.flatten(),
        }
    }

    fn suffix(&self) -> &'a str {
        &self.whole[self.core.len()..]
    }

    fn is_operator(&self) -> bool {
        OPERATORS.contains(&self.whole)
    }

    fn depth(&self) -> isize {
        self.whole.matches('(').count() as isize - self.whole.matches(')').count() as isize
    }

    fn has_script(&self) -> bool {
        (self.atoms.iter().flatten()).any(|atom| matches!(atom, Atom::Script(_) | Atom::Root(_)))
    }

    /// Whether the word is mathematics even with no operator beside it.
    fn stands_alone(&self, next: Option<&Word>) -> bool {
        let atoms = self.atoms.as_deref().unwrap_or_default();
        let bare = self.core.trim_start_matches('(');
        match atoms
            .iter()
            .find(|atom| !matches!(atom, Atom::Number(_) | Atom::Sign(_)))
        {
            None => bare.starts_with('-'),
            _ if bare == "a" => {
                !self.suffix().is_empty()
                    || next.is_none_or(|next| AFTER_A_VARIABLE.contains(&next.core))
            }
            Some(Atom::Variable(letter))
                if letter.is_uppercase()
                    && atoms
                        .iter()
                        .filter(|atom| !matches!(atom, Atom::Sign("(" | ")")))
                        .count()
                        == 1 =>
            {
                LONE_CAPITALS.contains(&bare.trim_end_matches(')'))
            }
            Some(_) => true,
        }
    }
}

/// Splits at spaces, but for those under a square root.
fn words(prose: &str) -> Vec<Word<'_>> {
    let (mut words, mut rest) = (Vec::new(), prose);
    loop {
        let root = rest.strip_prefix("sqrt").and_then(bracketed).unwrap_or(0);
        let Some(space) = rest.bytes().skip(root).position(|byte| byte == b' ') else {
            words.push(Word::new(rest));
            return words;
        };
        words.push(Word::new(&rest[..root + space]));
        rest = &rest[root + space + 1..];
    }
}

/// The formula that `words` start with, and how many of them it takes.
fn formula<'a>(words: &[Word<'a>]) -> Option<(Vec<Atom<'a>>, usize)> {
    let mut found = words[0].atoms.clone()?;
    let (mut taken, mut depth) = (1, words[0].depth());
    let (mut is_sure, mut has_operator) = (words[0].stands_alone(words.get(1)), false);
    loop {
        let (last, next) = (&words[taken - 1], words.get(taken));
        let operand = |index: usize| words.get(index).filter(|word| word.atoms.is_some());
        let is_article = |index: usize| {
            let after = words.get(index + 1);
            let is_followed = after.is_some_and(|after| after.is_operator() || after.has_script());
            words[index].whole == "a" && !words[index].stands_alone(after) && !is_followed
        };
        let joint = match (last.suffix(), next) {
            ("", Some(next)) if next.is_operator() && operand(taken + 1).is_some() => {
                (is_sure, has_operator, taken) = (true, true, taken + 1);
                vec![Atom::Operator(next.whole)]
            }
            (",", Some(_)) if depth > 0 && operand(taken).is_some() && !is_article(taken) => {
                vec![Atom::Sign(","), Atom::Space]
            }
            ("", Some(next))
                if next.atoms.is_some()
                    && !is_article(taken)
                    && is_factor(last, next, has_operator) =>
            {
                vec![Atom::Space]
            }
            _ => return is_sure.then_some((found, taken)),
        };
        let word = &words[taken];
        is_sure |= word.stands_alone(words.get(taken + 1));
        found.extend(
            joint
                .into_iter()
                .chain(word.atoms.iter().flatten().cloned()),
        );
        (taken, depth) = (taken + 1, depth + word.depth());
    }
}

/// Whether `next` multiplies `last`, as in "9 x(n)" and "a^2 d", but not in "256 (2^8)".
fn is_factor(last: &Word, next: &Word, has_operator: bool) -> bool {
    let starts_with_letter = next
        .core
        .starts_with(|first: char| first.is_alphabetic() || first == '|');
    let is_bracket = next.core.starts_with("(x") && last.core.contains('x');
    starts_with_letter && (has_operator || last.has_script() || next.has_script()) || is_bracket
}

/// Text in which only the powers are set.
fn add_text<'a>(pieces: &mut Vec<Piece<'a>>, text: &'a str) {
    let mut done = 0;
    for (caret, _) in text.match_indices('^') {
        if let Some((exponent, length)) = script(&text[caret..], 1).filter(|_| caret > done) {
            let before = text[done..caret].trim_end_matches(|digit: char| digit.is_ascii_digit());
            let base = Atom::Number(&text[done + before.len()..caret]);
            pieces.extend([Piece::Text(before), Piece::Formula(vec![base, exponent])]);
            done = caret + length;
        }
    }
    pieces.push(Piece::Text(&text[done..]));
}

/// Splits `prose` into text and formulas, which together spell it again.
pub(super) fn pieces(prose: &str) -> Vec<Piece<'_>> {
    let (words, mut pieces) = (words(prose), Vec::new());
    // The offsets of the next word and of the text that is not yet in `pieces`.
    let (mut index, mut offset, mut pending) = (0, 0, 0);
    // Within a call such as lcg(a=5, m=16), which is text.
    let mut call_depth = 0;
    while let Some(word) = words.get(index) {
        let is_name = index > 0 && words[index - 1].core.ends_with("Theorem");
        let found = (call_depth <= 0 && !is_name)
            .then(|| formula(&words[index..]))
            .flatten();
        let taken = found.as_ref().map_or(1, |(_, taken)| *taken);
        let end = offset
            + words[index..index + taken]
                .iter()
                .map(|word| word.whole.len() + 1)
                .sum::<usize>();
        if let Some((mut atoms, _)) = found {
            // A bracket whose match is in the text belongs to the text.
            let depth: isize = words[index..index + taken].iter().map(Word::depth).sum();
            let opens = depth > 0 && atoms[0] == Atom::Sign("(");
            let closes = depth < 0 && atoms.pop_if(|last| *last == Atom::Sign(")")).is_some();
            add_text(&mut pieces, &prose[pending..offset + usize::from(opens)]);
            pieces.push(Piece::Formula(atoms.split_off(opens.into())));
            pending = end - 1 - words[index + taken - 1].suffix().len() - usize::from(closes);
        } else if call_depth > 0 || word.whole.contains('=') && !word.whole.starts_with('(') {
            call_depth = 0.max(call_depth + word.depth());
        }
        (index, offset) = (index + taken, end);
    }
    add_text(&mut pieces, &prose[pending..]);
    pieces.retain(|piece| *piece != Piece::Text(""));
    pieces
}
