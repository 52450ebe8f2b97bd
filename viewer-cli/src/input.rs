//! Reads sources and traces from files and standard input.

mod advice;
mod either;
mod ledger;
mod paths;

use std::fs::File;
use std::io::{self, Read};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::str::FromStr;

use amort_machine::Model;
use amort_machine::cek::{Code, Machine};
use amort_machine::core::Language;
use amort_machine::lower::{self, Module};
use amort_machine::source::{Files, Loaded, MAX_SOURCE_BYTES};
use amort_tracefmt::{Trace, TraceError, looks_like_a_trace};

pub use either::TraceOrSource;
pub use ledger::was_read;
pub use paths::way_between;

use crate::commands::Context;
use crate::output::Output;
use crate::status::{Failure, Result};

/// A compiled source file.
pub struct Source {
    pub module: Module,
    /// What goes before the program's file names to find them from here.
    pub folder: String,
    path: PathBuf,
    files: Folders,
}

/// The flags that say how sources are read.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Sources")]
pub struct SourceOptions {
    /// The language of a source whose name does not end in `.ml` or `.amort`, such as `-`
    #[arg(long, global = true, value_parser = ["amort", "ocaml"])]
    language: Option<String>,
    /// Also look for OCaml modules in this folder
    #[arg(short = 'I', global = true, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    #[arg(skip)]
    is_portable: bool,
}

impl SourceOptions {
    fn language(&self, name: &str) -> Language {
        match self.language.as_deref() {
            Some("ocaml") if !name.ends_with(".amort") => Language::Ocaml,
            _ => Language::of_file(name),
        }
    }

    /// The same options for a run that is to be a baseline. Its files then have no absolute paths:
    /// the first folder of `-I` is called `(-I 1)` if it is outside the working folder, and so on.
    pub fn portable(&self) -> SourceOptions {
        SourceOptions { is_portable: true, ..self.clone() }
    }

    /// The folders for a first file in `first`, or in the working folder.
    pub fn folders(&self, first: Option<&Path>) -> Result<Folders> {
        let first = first.unwrap_or(Path::new("."));
        let name = |(number, folder): (usize, &PathBuf)| {
            let unreadable = |error| Failure::cannot("read the folder", folder, error);
            folder.read_dir().map_err(unreadable)?;
            let relative = match folder.is_absolute() {
                true => self.is_portable.then(|| paths::within_project(folder)).flatten(),
                false => Some(folder.clone()),
            };
            let name = match relative {
                Some(folder) => paths::seen_from(first, &folder).map_err(unreadable)?,
                None if self.is_portable => format!("(-I {number})").into(),
                None => folder.clone(),
            };
            let name = name.strip_prefix(".").ok().filter(|it| *it != "").unwrap_or(&name);
            Ok((name.to_string_lossy().replace(MAIN_SEPARATOR, "/"), folder.clone()))
        };
        let search_path = (1..).zip(&self.include).map(name).collect::<Result<_>>()?;
        Ok(Folders { first: first.to_owned(), search_path })
    }
}

/// The folder that imports start from, and those of `-I`.
#[derive(Clone)]
pub struct Folders {
    first: PathBuf,
    /// Each with the name that a program stores for it.
    search_path: Vec<(String, PathBuf)>,
}

impl Files for Folders {
    fn search_path(&self) -> Vec<String> {
        self.search_path.iter().map(|(name, _)| name.clone()).collect()
    }

    fn read(&mut self, path: &str) -> std::result::Result<Loaded, String> {
        let included = path.rsplit_once('/').and_then(|(stored, file)| {
            let (_, folder) = self.search_path.iter().find(|(name, _)| name == stored)?;
            Some(folder.join(file))
        });
        load(&included.unwrap_or_else(|| self.first.join(path))).map_err(|error| error.to_string())
    }
}

/// Whether a file's name marks it as a source, which no trace or export may replace.
pub fn is_source_name(path: &Path) -> bool {
    path.extension().is_some_and(|it| ["amort", "ml", "mli"].iter().any(|source| it == *source))
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads no more than it takes to know that a file is too large.
fn load(path: &Path) -> io::Result<Loaded> {
    let reader: Box<dyn Read> =
        if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    ledger::note_read(path);
    let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    Ok(Loaded { identity: identity.to_string_lossy().into_owned(), bytes })
}

/// Whether a text defines something in OCaml, with no syntax error.
fn is_ocaml(name: &str, root: Loaded, files: &mut Folders) -> bool {
    let has_definition =
        String::from_utf8_lossy(&root.bytes).split_whitespace().any(|it| it == "let");
    has_definition
        && lower::compile_as(Language::Ocaml, name, root, files)
            .is_ok_and(|it| it.warnings.is_empty())
}

impl Source {
    /// The file of a place, relative to the working folder.
    pub fn path_of(&self, place: &amort_machine::source::Location) -> String {
        Path::new(&self.folder).join(&place.file).to_string_lossy().into_owned()
    }

    /// Compiles a file, or standard input for `-`.
    pub fn read(path: &Path, options: &SourceOptions) -> Result<Source> {
        let root =
            load(path).map_err(|error| match path.to_str().and_then(amort_examples::find) {
                Some(example) if error.kind() == io::ErrorKind::NotFound => {
                    let (name, file) = (example.name, example.file);
                    let advice = format!("get the example with `amort examples {name} > {file}`");
                    Failure::cannot("read", path, format!("{error}; {advice}"))
                }
                _ => Failure::cannot("read", path, error),
            })?;
        if looks_like_a_trace(&root.bytes) {
            return Err(Failure::cannot("compile", path, "it is a trace; try `amort show`"));
        }
        if path.extension() == Some("mli".as_ref()) {
            return Err(Failure::cannot(
                "compile",
                path,
                "it is an interface; name its `.ml` file",
            ));
        }
        let name = path.file_name().filter(|_| !is_stdin(path)).unwrap_or("<stdin>".as_ref());
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        Source::compile(path, &name.to_string_lossy(), root, parent, options)
    }

    fn compile(
        path: &Path,
        name: &str,
        root: Loaded,
        parent: Option<&Path>,
        options: &SourceOptions,
    ) -> Result<Source> {
        let folder = parent.map_or(String::new(), |parent| {
            format!("{}{MAIN_SEPARATOR}", parent.to_string_lossy().trim_end_matches(MAIN_SEPARATOR))
        });
        let mut files = options.folders(parent)?;
        let is_guessed = options.language.is_none() && !is_source_name(name.as_ref());
        let second_try = is_guessed.then(|| root.clone());
        match lower::compile_as(options.language(name), name, root, &mut files) {
            Ok(module) => Ok(Source { module, folder, path: path.to_owned(), files }),
            Err(mut error) => {
                if second_try.is_some_and(|root| is_ocaml(name, root, &mut files)) {
                    error.diagnostic = error.diagnostic.help(advice::name_the_language());
                }
                Err(Failure::Source(error, folder))
            }
        }
    }

    /// The files that it can name.
    pub fn files(&self) -> Folders {
        self.files.clone()
    }

    pub fn warn(&self, output: &Output) {
        self.warnings(output).iter().for_each(|warning| output.aside(warning));
    }

    /// Its warnings, rendered for standard error.
    pub fn warnings(&self, output: &Output) -> Vec<String> {
        let (sources, warnings) = (self.module.program.sources(), self.module.warnings.iter());
        warnings.map(|warning| output.diagnostic(warning, sources, &self.folder)).collect()
    }

    /// The model of `main`, or `real`.
    pub fn model(&self) -> Model {
        self.module.main.as_ref().map_or(Model::Real, |main| main.model)
    }

    /// A machine about to evaluate `main`, or an expression, on the empty heap.
    pub fn start(&self, model: Option<Model>, expression: Option<&str>) -> Result<Machine> {
        let (program, entry) = match (expression, &self.module.main) {
            (Some(expression), _) => {
                let extension = lower::extend_reading(
                    &self.module.program,
                    expression,
                    &[],
                    &mut self.files.clone(),
                );
                let extension = extension.map_err(|it| Failure::Source(it, self.folder.clone()))?;
                if let Some((pointer, _)) = extension.pointers.first() {
                    let why = "a run starts on the empty heap; `amort fork` starts on another";
                    return Err(Failure::bad_input(format!("there is no cell {pointer}: {why}")));
                }
                (extension.program, extension.function)
            }
            (None, Some(main)) => (self.module.program.clone(), main.function),
            (None, None) => {
                let why = "it has no `main`; add one, or give an expression with --expr";
                return Err(Failure::cannot("run", &self.path, why));
            }
        };
        let code =
            Code::load(program).map_err(|fault| Failure::cannot("run", &self.path, fault))?;
        Ok(Machine::start(&code, model.unwrap_or(self.model()), entry))
    }
}

/// The flags with which an OCaml file that was `written` finds the modules that `library` found.
pub fn include_flags(library: &Path, include: &[PathBuf], written: &Path) -> String {
    fn folder(file: &Path) -> &Path {
        file.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
    }
    let library = folder(library);
    let is_beside = library.canonicalize().ok() == folder(written).canonicalize().ok();
    let own = (!is_beside).then_some(library);
    let all = own.into_iter().chain(include.iter().map(|it| it.as_path()));
    all.map(|folder| format!(" -I {}", folder.display())).collect()
}

/// Opens a trace, whole or cut; `-` reads one from standard input.
pub fn open_trace(path: &Path, options: &SourceOptions) -> Result<Trace> {
    ledger::note_read(path);
    let trace = if is_stdin(path) { Trace::from_reader(io::stdin()) } else { Trace::open(path) };
    let may_be_source = is_source_name(path) || is_stdin(path) || options.language.is_some();
    trace.map_err(|error| match error {
        TraceError::Cut(_) => {
            Failure::cannot("use", path, format!("{error}, before its first state"))
        }
        TraceError::NotATrace if may_be_source => {
            let advice = advice::record_first(path, options);
            Failure::bad_input(format!("{}: {error}; {advice}", path.display()))
        }
        error => Failure::of_trace(path, error),
    })
}

/// Opens a trace for a command that can do with part of one, and warns if it is cut.
pub fn open_trace_or_part(path: &Path, context: &Context) -> Result<Trace> {
    let (trace, output) = (open_trace(path, &context.sources)?, &context.output);
    if let Err(cut) = trace.summary() {
        output.warn(&format!("{}: {cut}; using its first {} steps", path.display(), trace.steps()));
    }
    Ok(trace)
}

/// A step on the command line: a number, or `end`.
#[derive(Clone, Copy, Debug)]
pub enum StepArgument {
    Number(u64),
    End,
}

impl StepArgument {
    pub fn number_in(self, trace: &Trace) -> u64 {
        match self {
            StepArgument::Number(step) => step,
            StepArgument::End => trace.steps(),
        }
    }
}

impl FromStr for StepArgument {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match crate::limits::count(text) {
            Ok(step) => Ok(StepArgument::Number(step)),
            Err(_) if text == "end" => Ok(StepArgument::End),
            Err(_) => Err("expected a step number or `end`"),
        }
    }
}
