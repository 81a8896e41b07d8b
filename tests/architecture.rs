//! Holds the source to the rules of `docs/architecture.md` that the compiler does not know.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The names from the crate's root down to a module or an item.
type Names = Vec<String>;

/// Each module's code, without comments and tests.
fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Names, String>) {
    let declarations = fs::read_to_string(folder.join("mod.rs")).unwrap_or_default();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut module = parent.to_vec();
        module.extend((name != "mod" && name != "lib").then(|| name.clone()));
        let is_test = declarations.contains(&format!("#[cfg(test)]\nmod {name};"));
        if is_test || name == "tests" || name == "main" {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("\nmod tests {").next().unwrap().lines();
            let code = code.filter(|line| !line.trim_start().starts_with("//"));
            modules.insert(module, Vec::from_iter(code).join("\n"));
        }
    }
}

/// Reads one path from the start of `text`. With braces in it, that gives several.
fn read_paths(text: &mut &str, mut path: Names, paths: &mut Vec<Names>) {
    *text = text.trim_start();
    if let Some(inner) = text.strip_prefix('{') {
        *text = inner;
        loop {
            read_paths(text, path.clone(), paths);
            let (skipped, rest) = text.split_at(text.find([',', '}']).unwrap() + 1);
            *text = rest;
            if skipped.ends_with('}') {
                return;
            }
        }
    }
    let end = text.find(|next: char| next != '_' && !next.is_alphanumeric());
    let (name, rest) = text.split_at(end.unwrap_or(text.len()));
    path.push(name.to_owned());
    *text = rest.strip_prefix("::").unwrap_or(rest);
    if rest.starts_with("::") {
        read_paths(text, path, paths);
    } else if !name.is_empty() {
        paths.push(path);
    }
}

/// The paths that `module` imports or spells out, from the crate's root.
fn paths_in(module: &Names, code: &str) -> Vec<Names> {
    let mut paths = Vec::new();
    for (opening, skipped) in [("use ", 4), ("crate::", 0), ("super::", 0)] {
        for (start, _) in code.match_indices(opening) {
            if !code[..start].ends_with(|before: char| before == ':' || before.is_alphanumeric()) {
                read_paths(&mut &code[start + skipped..], Vec::new(), &mut paths);
            }
        }
    }
    let from_root = |path: Names| {
        let mut whole = module.clone();
        for name in path {
            match name.as_str() {
                "crate" => whole.clear(),
                "super" => drop(whole.pop()),
                "self" => {}
                _ => whole.push(name),
            }
        }
        whole
    };
    paths.into_iter().map(from_root).collect()
}

/// The module that defines the item at `path`, through any re-exports.
fn home(path: &[String], imports: &BTreeMap<Names, Vec<Names>>) -> Names {
    let is_module = |&depth: &usize| imports.contains_key(&path[..depth]);
    let (module, item) = path.split_at((0..=path.len()).rfind(is_module).unwrap());
    let is_origin = |other: &&Names| other.last() == item.first() && !path.starts_with(other);
    match imports[module].iter().find(is_origin) {
        Some(origin) => home(origin, imports),
        None => module.to_vec(),
    }
}

/// The imports that lie on a circle among the files and subfolders of one folder.
fn circles(modules: &BTreeMap<Names, String>) -> BTreeSet<(String, String)> {
    let paths = |(module, code): (&Names, &String)| (module.clone(), paths_in(module, code));
    let imports: BTreeMap<_, _> = modules.iter().map(paths).collect();
    let mut edges = BTreeSet::new();
    for (user, paths) in &imports {
        for used in paths.iter().map(|path| home(path, &imports)) {
            if let Some(fork) = user.iter().zip(&used).position(|(a, b)| a != b) {
                edges.insert((user[..=fork].join("::"), used[..=fork].join("::")));
            }
        }
    }
    // An import lies on no circle if nothing uses its start, or if its end uses nothing.
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(start, end)| used.contains(start) && users.contains(end));
        if edges.len() == before {
            return edges;
        }
    }
}

fn source() -> BTreeMap<Names, String> {
    let mut modules = BTreeMap::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    read_modules(&root, &[], &mut modules);
    modules
}

#[test]
fn no_files_of_a_folder_import_each_other() {
    let found = circles(&source());
    assert!(found.is_empty(), "these imports form circles: {found:#?}");
}

#[test]
fn a_circle_is_seen_through_braces_and_re_exports() {
    let modules = |last: &str| {
        let files = [
            ("", "mod f;"),
            ("f", "pub use a::A;"),
            ("f a", "use crate::f::{b::{self, B}, Shared};"),
            ("f b", "fn g() { super::c::h() }"),
            ("f c", last),
        ];
        let names = |path: &str| path.split_whitespace().map(str::to_owned).collect();
        BTreeMap::from(files.map(|(path, code)| (names(path), code.to_owned())))
    };
    assert_eq!(circles(&modules("use super::A;")).len(), 3);
    assert_eq!(circles(&modules("use super::Shared;")).len(), 0);
}

#[test]
fn few_modules_tell_the_families_apart() {
    let mut modules = source();
    modules.retain(|_, code| code.contains("Family::"));
    let names = Vec::from_iter(modules.keys().map(|module| module.join("::")));
    assert!(names.len() <= 30, "ask `Structure` in one of {names:#?}");
}
