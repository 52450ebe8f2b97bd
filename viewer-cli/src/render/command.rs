//! Commands as a shell would take them.

/// The arguments of this process.
pub fn arguments() -> Vec<String> {
    std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect()
}

/// `amort` with these arguments.
pub fn shell_line(arguments: Vec<String>) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "-_./=,:+@%".contains(it);
    let words = arguments.into_iter().map(|word| match word {
        word if !word.is_empty() && word.chars().all(is_plain) => format!(" {word}"),
        word => format!(" '{}'", word.replace('\'', r"'\''")),
    });
    format!("amort{}", words.collect::<String>())
}
