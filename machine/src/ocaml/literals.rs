//! The values of integer, character and string literals.

/// An integer with its sign and its number of bits, or what it is instead.
pub(super) fn integer(text: &str) -> Result<(i64, u32), &'static str> {
    let plain: String =
        text.chars().filter(|&c| c != '_' && c != '+' && !c.is_whitespace()).collect();
    let (is_negative, plain) = plain.strip_prefix('-').map_or((false, &*plain), |it| (true, it));
    let (radix, digits) = match plain.get(..2) {
        Some("0x" | "0X") => (16, &plain[2..]),
        Some("0o" | "0O") => (8, &plain[2..]),
        Some("0b" | "0B") => (2, &plain[2..]),
        _ => (10, plain),
    };
    let (digits, bits, too_long) = match digits.split_at_checked(digits.len().saturating_sub(1)) {
        Some((digits, "l")) => (digits, 32, "an integer of more than 32 bits"),
        Some((digits, "L")) => (digits, 64, "an integer of more than 64 bits"),
        Some((_, "n")) => return Err("a `nativeint`"),
        _ => (digits, 63, "an integer of more than 63 bits"),
    };
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err("a float");
    }
    // Only a decimal literal has to be within the signed range, and `max_int + 1` is `min_int`.
    let greatest = if radix == 10 { 1 << (bits - 1) } else { u64::MAX >> (64 - bits) };
    let number =
        u64::from_str_radix(digits, radix).ok().filter(|&it| it <= greatest).ok_or(too_long)?;
    let number = if is_negative { number.wrapping_neg() } else { number } as i64;
    Ok(((number << (64 - bits)) >> (64 - bits), bits))
}

/// The byte of `'c'`.
pub(super) fn character(text: &str) -> Option<u8> {
    let inside = text.strip_prefix('\'')?.strip_suffix('\'')?;
    match unescape(inside)?[..] {
        [byte] => Some(byte),
        // The file was in Latin-1.
        _ => u8::try_from(inside.chars().next()?).ok(),
    }
}

/// The bytes of `"…"` or `{id|…|id}`.
pub(super) fn string(text: &str) -> Option<Vec<u8>> {
    let inside = &text[contents(text)?];
    if text.starts_with('"') { unescape(inside) } else { Some(inside.into()) }
}

/// Where a string literal's text lies between its delimiters.
pub(super) fn contents(text: &str) -> Option<std::ops::Range<usize>> {
    let delimiter = if text.starts_with('"') { 1 } else { text.find('|')? + 1 };
    let inside = delimiter..text.len().checked_sub(delimiter)?;
    text.get(inside.clone()).map(|_| inside)
}

fn unescape(mut text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((before, escape)) = text.split_once('\\') {
        bytes.extend(before.bytes());
        let code = |from: usize, to: usize, radix| {
            Some((u8::from_str_radix(escape.get(from..to)?, radix).ok()?, to))
        };
        let (byte, length) = match escape.bytes().next()? {
            b'n' => (b'\n', 1),
            b't' => (b'\t', 1),
            b'r' => (b'\r', 1),
            b'b' => (8, 1),
            same @ (b'\\' | b'"' | b'\'' | b' ') => (same, 1),
            b'0'..=b'9' => code(0, 3, 10)?,
            b'x' => code(1, 3, 16)?,
            b'o' => code(1, 4, 8)?,
            b'\n' => {
                text = escape[1..].trim_start_matches([' ', '\t']);
                continue;
            }
            b'u' if escape.starts_with("u{") => {
                let (digits, rest) = escape[2..].split_once('}')?;
                let scalar = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
                bytes.extend(scalar.encode_utf8(&mut [0; 4]).bytes());
                text = rest;
                continue;
            }
            _ => (b'\\', 0),
        };
        bytes.push(byte);
        text = &escape[length..];
    }
    bytes.extend(text.bytes());
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_wrap_at_their_width() {
        assert_eq!(integer("-4611686018427387904"), Ok((-(1 << 62), 63)));
        assert_eq!(integer("0x7fff_ffff_ffff_ffff"), Ok((-1, 63)));
        assert_eq!(integer("4611686018427387905"), Err("an integer of more than 63 bits"));
        assert_eq!(integer("1e3"), Err("a float"));
        assert_eq!(integer("0xffff_ffffl"), Ok((-1, 32)));
        assert_eq!(integer("-9223372036854775808L"), Ok((i64::MIN, 64)));
    }

    #[test]
    fn escapes_are_bytes() {
        assert_eq!(string("\"\\065\\x42\\o103\\u{e9}\\\n  !\""), Some("ABCé!".into()));
        assert_eq!(string("{x|a\\n|}|x}"), Some(b"a\\n|}".to_vec()));
        assert_eq!(string("\"\\300\""), None);
        assert_eq!(character("'\\200'"), Some(200));
    }
}
