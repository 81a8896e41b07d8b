//! The languages that code is read in.

use std::fmt;
use std::path::Path;

/// A programming language whose arithmetic the reader of code knows.
///
/// A language parses from, and displays as, its name in JSON.
///
/// ```
/// use lcgscope::Language;
///
/// assert_eq!("C#".parse::<Language>()?.to_string(), "csharp");
/// assert_eq!(Language::of_file("noise.ts"), Some(Language::TypeScript));
/// # Ok::<(), lcgscope::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Language {
    /// C, with a `long` of 64 bits.
    C,
    /// C++.
    Cpp,
    /// CUDA.
    Cuda,
    /// OpenCL C.
    OpenCl,
    /// GLSL.
    Glsl,
    /// HLSL.
    Hlsl,
    /// WGSL.
    Wgsl,
    /// Java.
    Java,
    /// Kotlin.
    Kotlin,
    /// C#.
    CSharp,
    /// JavaScript.
    JavaScript,
    /// TypeScript.
    TypeScript,
    /// Python 3.
    Python,
    /// Rust, as a release build runs it.
    Rust,
    /// Go, with an `int` of 64 bits.
    Go,
    /// PHP, with integers of 64 bits.
    Php,
    /// Lua 5.3 and later, which have integers.
    Lua,
    /// LuaJIT and Lua 5.1, in which every number is a double.
    LuaJit,
    /// Bash.
    Shell,
    /// Fortran, in free or fixed form.
    Fortran,
    /// Pascal, as Free Pascal compiles it in Delphi mode for 64 bits.
    Pascal,
}

/// Each language's name in JSON, its name in a sentence, and its files' extensions.
const NAMES: [(Language, &str, &str, &str); 21] = [
    (Language::C, "c", "C", "c"),
    (
        Language::Cpp,
        "cpp",
        "C++",
        "cpp cc cxx c++ h hpp hh hxx inl ipp ino",
    ),
    (Language::Cuda, "cuda", "CUDA", "cu cuh"),
    (Language::OpenCl, "opencl", "OpenCL", "cl"),
    (
        Language::Glsl,
        "glsl",
        "GLSL",
        "glsl vert frag comp geom rgen rchit",
    ),
    (
        Language::Hlsl,
        "hlsl",
        "HLSL",
        "hlsl hlsli fx fxh cginc compute",
    ),
    (Language::Wgsl, "wgsl", "WGSL", "wgsl"),
    (Language::Java, "java", "Java", "java"),
    (Language::Kotlin, "kotlin", "Kotlin", "kt kts"),
    (Language::CSharp, "csharp", "C#", "cs"),
    (
        Language::JavaScript,
        "javascript",
        "JavaScript",
        "js mjs cjs jsx",
    ),
    (
        Language::TypeScript,
        "typescript",
        "TypeScript",
        "ts mts cts tsx",
    ),
    (Language::Python, "python", "Python", "py pyw"),
    (Language::Rust, "rust", "Rust", "rs"),
    (Language::Go, "go", "Go", "go"),
    (Language::Php, "php", "PHP", "php"),
    (Language::Lua, "lua", "Lua", "lua"),
    (Language::LuaJit, "luajit", "LuaJIT", ""),
    (Language::Shell, "shell", "bash", "sh bash"),
    (
        Language::Fortran,
        "fortran",
        "Fortran",
        "f for f77 f90 f95 f03 f08",
    ),
    (Language::Pascal, "pascal", "Pascal", "pas pp dpr lpr"),
];

impl Language {
    /// Every language, in the order of the manual.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        NAMES.iter().map(|(language, ..)| *language)
    }

    /// The language that a file's extension stands for. A header `.h` is read as C++.
    pub fn of_file(path: impl AsRef<Path>) -> Option<Self> {
        Self::of_extension(&path.as_ref().extension()?.to_str()?.to_ascii_lowercase())
    }

    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        let found = NAMES
            .iter()
            .find(|(.., all)| all.split_whitespace().any(|each| each == extension));
        found.map(|(language, ..)| *language)
    }

    /// The language's name in a sentence, such as "C++".
    pub(crate) fn title(self) -> &'static str {
        NAMES[self as usize].2
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(NAMES[*self as usize].1)
    }
}
