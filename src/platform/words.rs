//! A command as its words.

/// Splits as the system's shell would. `None` if a quote is not closed.
pub(crate) fn split(command: &str) -> Option<Vec<String>> {
    match cfg!(windows) {
        true => split_keeping_backslashes(command),
        false => shlex::split(command),
    }
}

/// Single quotes count only at the start of a word, as a user's folder may be called `O'Brien`.
fn split_keeping_backslashes(command: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut quote = None;
    for letter in command.chars() {
        match (quote, letter) {
            (Some(open), _) if letter == open => quote = None,
            (None, '"' | '\'') if letter == '"' || word.is_none() => {
                word.get_or_insert_default();
                quote = Some(letter);
            }
            (None, _) if letter.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(letter),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

#[cfg(test)]
mod tests {
    use super::split_keeping_backslashes as split;

    #[test]
    fn windows_paths_stay_whole() {
        let command = r#"python  C:\Users\O'Brien\off.py "C:\My Files\" --to='' 'a "b"' """#;
        let words = [
            "python",
            r"C:\Users\O'Brien\off.py",
            r"C:\My Files\",
            "--to=''",
            r#"a "b""#,
            "",
        ];
        assert_eq!(split(command).unwrap(), words);
        assert_eq!(split(r#"python "C:\a"#), None);
    }
}
