//! The entry points for build scripts.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs};

use ll1gen_runtime::Recovery;

use super::error::Error;
use super::grammar::Grammar;
use super::output;
use crate::diagnostic::Level;
use crate::emit;
use crate::notation::{Notation, Options, Reading};
use crate::pipeline::Compiled;

/// From a build script, generates the parser for a grammar file: `calc.ebnf` gives
/// `$OUT_DIR/calc.rs`. This is [`Builder::compile`] with the default options.
pub fn compile(grammar: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new(grammar).compile()
}

/// The options for reading a grammar and generating its parser.
///
/// ```no_run
/// fn main() -> Result<(), ll1gen::Error> {
///     ll1gen::Builder::new("grammars/query.ebnf").typed_nodes(false).nesting_limit(500).compile()
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use = "a builder does nothing until `compile` or `load` is called"]
pub struct Builder {
    grammar: PathBuf,
    text: Option<String>,
    output: Option<PathBuf>,
    notation: Option<Notation>,
    include_dirs: Vec<PathBuf>,
    typed_nodes: bool,
    owned: bool,
    derives: Vec<String>,
    nesting_limit: Option<u32>,
    recovery: Recovery,
}

impl Builder {
    /// Starts from the path of a grammar file. A build script runs in the root of its package.
    pub fn new(grammar: impl AsRef<Path>) -> Builder {
        Builder {
            grammar: grammar.as_ref().to_owned(),
            text: None,
            output: None,
            notation: None,
            include_dirs: Vec::new(),
            typed_nodes: true,
            owned: false,
            derives: Vec::new(),
            nesting_limit: None,
            recovery: Recovery::default(),
        }
    }

    /// Takes the grammar from `text` and not from its file, which need not exist. The path still
    /// names the grammar in messages, and `%include`s are relative to it.
    pub fn text(mut self, text: impl Into<String>) -> Builder {
        self.text = Some(text.into());
        self
    }

    /// Writes to `file` and not to `$OUT_DIR`. A relative path starts at the current directory.
    pub fn output(mut self, file: impl AsRef<Path>) -> Builder {
        self.output = Some(file.as_ref().to_owned());
        self
    }

    /// Reads the grammar in this notation, where detecting it goes wrong.
    pub fn notation(mut self, notation: Notation) -> Builder {
        self.notation = Some(notation);
        self
    }

    /// Adds a folder in which to look for the files of `%include`, and of ANTLR's `import` and
    /// `tokenVocab`. A file is looked for beside the one that names it, and then in these folders
    /// in the order in which they were added. A relative path starts at the current directory.
    pub fn include_dir(mut self, folder: impl AsRef<Path>) -> Builder {
        self.include_dirs.push(folder.as_ref().to_owned());
        self
    }

    /// Whether to generate typed nodes as well as the untyped tree. The default is `true`.
    pub fn typed_nodes(mut self, generate: bool) -> Builder {
        self.typed_nodes = generate;
        self
    }

    /// Whether to generate the module `owned`: the tree as plain structs and enums. It needs typed
    /// nodes. The default is `false`.
    pub fn owned(mut self, generate: bool) -> Builder {
        self.owned = generate;
        self
    }

    /// Has the types of `owned` derive one more trait, such as `"serde::Serialize"`.
    pub fn derive(mut self, path: impl Into<String>) -> Builder {
        self.derives.push(path.into());
        self
    }

    /// How deeply rules may nest in an input, unless the parser's caller sets another limit.
    pub fn nesting_limit(mut self, limit: u32) -> Builder {
        self.nesting_limit = Some(limit);
        self
    }

    /// What the parser does at a syntax error, unless its caller chooses another mode. With
    /// [`Recovery::Panic`] a program does not hold the code of repair, and so is much smaller.
    pub fn recovery(mut self, recovery: Recovery) -> Builder {
        self.recovery = recovery;
        self
    }

    /// Generates the parser, from a build script.
    ///
    /// Cargo is told to show the grammar's warnings, and to run the script again when the grammar
    /// or a file that it includes changes. The output is replaced in one step, and only if it
    /// would change. It is an error if this process has written another grammar's parser to the
    /// same file.
    pub fn compile(&self) -> Result<(), Error> {
        let rerun_if_changed = |path: &Path| println!("cargo:rerun-if-changed={}", path.display());
        let grammar = self.load_watching(rerun_if_changed)?;
        for line in grammar.warnings().flat_map(str::lines) {
            println!("cargo:warning={}", line.strip_prefix("warning: ").unwrap_or(line));
        }
        let file = self.output_file()?;
        self.claim(&file)?;
        output::write(&file, &grammar.generate()).map_err(|cause| Error::io("write", &file, &cause))
    }

    /// Reads and checks the grammar, without printing or writing anything.
    pub fn load(&self) -> Result<Grammar, Error> {
        self.load_watching(|_| {})
    }

    /// Calls `watch` with each file that the result depends on, even if the result is an error.
    fn load_watching(&self, watch: impl Fn(&Path)) -> Result<Grammar, Error> {
        let options = self.options()?;
        let bytes = match &self.text {
            Some(text) => text.clone().into_bytes(),
            None => {
                watch(&self.grammar);
                fs::read(&self.grammar).map_err(|cause| Error::io("read", &self.grammar, &cause))?
            }
        };
        let how =
            Options { notation: self.notation, start: None, include_dirs: &self.include_dirs };
        let (mut reading, loaded) =
            Reading::with(&self.grammar, &bytes, how, &mut |path| fs::read(path));
        let grammar = loaded.map(|(grammar, _)| grammar);
        // Cargo would run the script at every build if it had to watch a file that is not there.
        for path in reading.includes.iter().filter(|path| grammar.is_none() || path.exists()) {
            watch(path);
        }
        if let Some(grammar) = grammar.as_ref().filter(|_| self.typed_nodes) {
            crate::typed::check(grammar, &mut reading.diagnostics);
        }
        let compiled = grammar.and_then(|grammar| Compiled::new(grammar, &mut reading.diagnostics));
        Ok(Grammar {
            compiled: compiled.ok_or_else(|| Error::in_grammar(&reading))?,
            options,
            warnings: reading.rendered(Level::Warning),
        })
    }

    fn options(&self) -> Result<emit::Options, Error> {
        let Builder { typed_nodes, owned, nesting_limit, recovery, .. } = *self;
        if owned && !typed_nodes {
            return Err(Error::new("`Builder::owned` needs typed nodes, which are turned off"));
        }
        if !owned && !self.derives.is_empty() {
            return Err(Error::new("`Builder::derive` is for the types of `Builder::owned(true)`"));
        }
        let derives = self.derives.iter().map(|path| path.parse().map_err(Error::new));
        let owned = owned.then_some(derives.collect::<Result<_, _>>()?);
        Ok(emit::Options { typed_nodes, owned, nesting_limit, recovery })
    }

    /// Keeps one parser from replacing another in silence.
    fn claim(&self, file: &Path) -> Result<(), Error> {
        static GRAMMAR_OF: Mutex<BTreeMap<PathBuf, PathBuf>> = Mutex::new(BTreeMap::new());
        let mut grammar_of = GRAMMAR_OF.lock().unwrap_or_else(PoisonError::into_inner);
        let first = grammar_of.entry(resolved(file)).or_insert_with(|| self.grammar.clone());
        if resolved(first) == resolved(&self.grammar) {
            return Ok(());
        }
        Err(Error::new(format!(
            "the parsers for {} and {} would both be written to {}: \
             give one of them another file with `Builder::output`",
            first.display(),
            self.grammar.display(),
            file.display(),
        )))
    }

    fn output_file(&self) -> Result<PathBuf, Error> {
        if let Some(file) = &self.output {
            return Ok(file.clone());
        }
        let directory = env::var_os("OUT_DIR").ok_or_else(|| {
            Error::new("OUT_DIR is not set: outside a build script, call `Builder::output`")
        })?;
        let mut name = self.grammar.file_stem().unwrap_or_default().to_owned();
        name.push(".rs");
        Ok(Path::new(&directory).join(name))
    }
}

/// One spelling for all paths to a file, which need not exist.
fn resolved(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    folder.zip(path.file_name()).map(|(folder, name)| folder.join(name)).unwrap_or(path)
}

impl Grammar {
    /// Reads a grammar file, in any supported notation. [`Builder::load`] does so with options,
    /// such as [`Builder::include_dir`].
    pub fn from_file(path: impl AsRef<Path>) -> Result<Grammar, Error> {
        Builder::new(path).load()
    }

    /// Reads a grammar from memory. Its `%include`s are relative to the current directory.
    pub fn from_text(text: &str) -> Result<Grammar, Error> {
        Builder::new("<grammar>").text(text).load()
    }
}
