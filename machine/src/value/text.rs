//! Strings and bytes: a length, and a row of integers that hold eight bytes each.

use super::{Fields, Row, Shape, Value};

/// The bytes of a [`Text`](crate::core::OcamlForm::Text) or of
/// [`Bytes`](crate::core::OcamlForm::Bytes).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    length: usize,
    words: Row<'a>,
}

fn unpack(word: &Value) -> [u8; 8] {
    if let Value::Int(word) = word { word.to_le_bytes() } else { [0; 8] }
}

impl<'a> Text<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Text<'a>> {
        let (Shape::TEXT | Shape::BYTES, [Value::Int(length), words]) =
            (value.shape()?, value.fields())
        else {
            return None;
        };
        let (length, words) = (usize::try_from(*length).ok()?, Row::of(words)?);
        (words.len() == length.div_ceil(8)).then_some(Text { length, words })
    }

    /// What a string of this length counts against the memory limit, at least.
    pub fn bytes(length: usize) -> u64 {
        Row::bytes(length.div_ceil(8)) + super::Node::bytes(2)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.length
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<u8> {
        let word = self.words.get(index / 8).filter(|_| index < self.length)?;
        Some(unpack(word)[index % 8])
    }

    pub fn iter_from(self, index: usize) -> impl Iterator<Item = u8> + use<'a> {
        let bytes = self.words.iter_from(index / 8).flat_map(unpack);
        bytes.skip(index % 8).take(self.length.saturating_sub(index))
    }
}

impl Value {
    /// A string, or what a cell of bytes holds, of the next `length` bytes.
    pub(crate) fn text(shape: Shape, length: usize, bytes: impl Iterator<Item = u8>) -> Value {
        let mut bytes = bytes.take(length);
        let mut words = std::iter::repeat_with(|| {
            Value::Int(i64::from_le_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0))))
        });
        let words = Value::row(length.div_ceil(8), &mut words);
        Value::build(shape, Fields::Short(true, [Value::Int(length as i64), words]))
    }

    /// Replaces the `count` bytes from `index` on.
    pub(crate) fn write_text(
        &mut self,
        index: usize,
        count: usize,
        bytes: impl Iterator<Item = u8>,
    ) {
        let [_, words] = self.fields_mut() else { return };
        let (mut bytes, mut first) = (bytes.take(count), index % 8);
        words.write_row(index / 8, (first + count).div_ceil(8), |word| {
            let mut unpacked = unpack(word);
            let places = unpacked[std::mem::take(&mut first)..].iter_mut();
            places.zip(&mut bytes).for_each(|(place, byte)| *place = byte);
            *word = Value::Int(i64::from_le_bytes(unpacked));
        });
    }
}
