//! Turns `serde` values into bytes and back. This is the only module that uses `bincode`.

use bincode::config::standard;
use bincode::error::DecodeError;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, standard()).expect("every stored type has a known length")
}

/// Decodes a value that takes up all of `bytes`.
pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    // The limit is fixed at compile time and counts up to 16 bytes for each one read, so the
    // smallest that fits keeps a false length from asking for much more than the input's size.
    let decoded = match bytes.len() {
        length if length < 1 << 16 => decode_within::<T, { 1 << 20 }>(bytes),
        length if length < 1 << 21 => decode_within::<T, { 1 << 25 }>(bytes),
        length if length < 1 << 25 => decode_within::<T, { 1 << 29 }>(bytes),
        _ => decode_within::<T, { u32::MAX as usize }>(bytes),
    };
    match decoded {
        Ok((value, used)) if used == bytes.len() => Ok(value),
        Ok(_) => Err("bytes are left over".into()),
        Err(DecodeError::LimitExceeded | DecodeError::UnexpectedEnd { .. }) => {
            Err("a length runs past its end".into())
        }
        Err(_) => Err("it holds something that the format does not define".into()),
    }
}

fn decode_within<T: DeserializeOwned, const LIMIT: usize>(
    bytes: &[u8],
) -> Result<(T, usize), DecodeError> {
    bincode::serde::decode_from_slice(bytes, standard().with_limit::<LIMIT>())
}

#[cfg(test)]
mod tests {
    use amort_machine::Outcome;
    use amort_machine::Reason::*;

    /// The stored traces hold every other alternative in its place.
    #[test]
    fn endings_keep_their_numbers() {
        let reasons =
            [NoCredits, UnpaidDebit, WrongModel, BadHeir, BadValue, BeingForced, Assertion];
        assert_eq!(super::encode(&(reasons, Outcome::Interrupted)), [0, 1, 2, 3, 4, 5, 6, 3]);
    }
}
