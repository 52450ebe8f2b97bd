//! Lists every `FAMILY/NAME.amort` and `FAMILY/NAME.ml` of this folder, for `lib.rs` to include.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=.");
    write_list("amort")?;
    write_list("ml")
}

fn write_list(extension: &str) -> io::Result<()> {
    let mut list = String::from("&[\n");
    for folder in entries(Path::new("."))?.iter().filter(|path| path.is_dir()) {
        for path in entries(folder)?.iter().filter(|it| it.extension() == Some(extension.as_ref()))
        {
            let (family, name) = (stem(folder), stem(path));
            let file = format!("{name}.{extension}");
            let text =
                format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{family}/{file}"))"#);
            list += &format!(
                "Example {{ name: {name:?}, file: {file:?}, family: {family:?}, text: {text} }},\n"
            );
        }
    }
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join(format!("{extension}.rs")), list + "]")
}

fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
