//! The table that follows the data of an object or an array. Its entries are as narrow as the
//! data's length allows, and one with every bit set stands for null.

use smallvec::SmallVec;

use crate::Result;
use crate::serialization::{ObjectDataInput, ObjectDataOutput};

pub(super) const NULL: u32 = u32::MAX;

/// The entries of a table that is not yet written. Most objects have few enough for the stack.
pub(super) type Offsets = SmallVec<[u32; ON_STACK]>;
const ON_STACK: usize = 32;

#[inline]
pub(super) fn nulls(count: usize) -> Offsets {
    match count {
        ..=ON_STACK => Offsets::from_buf_and_len([NULL; ON_STACK], count),
        _ => vec![NULL; count].into(),
    }
}

#[inline]
fn width(data_length: usize) -> usize {
    match data_length {
        0..0xff => 1,
        0xff..0xffff => 2,
        _ => 4,
    }
}

/// Ends the data that began at `start`: notes its length at `length_at`, and writes the table.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn write(
    out: &mut ObjectDataOutput<'_>,
    length_at: usize,
    start: usize,
    offsets: &[u32],
) {
    let length = out.position() - start;
    out.put_size_at(length_at, length);
    match width(length) {
        1 => out.buffer.extend(offsets.iter().map(|&offset| offset as u8)),
        2 => offsets.iter().for_each(|&offset| out.put((offset as u16).to_be_bytes())),
        _ => offsets.iter().for_each(|&offset| out.put(offset.to_be_bytes())),
    }
}

/// Some data and its table.
pub(super) struct IndexedData<'a> {
    /// At the start of the data, and ending with it.
    pub(super) data: ObjectDataInput<'a>,
    table: &'a [u8],
    width: usize,
}

impl<'a> IndexedData<'a> {
    /// Passes over `length` bytes of data and a table of `count` entries.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read(
        input: &mut ObjectDataInput<'a>,
        length: usize,
        count: usize,
    ) -> Result<Self> {
        let width = width(length);
        let data = input.split_off(length)?;
        Ok(Self { data, table: input.read_bytes(count.saturating_mul(width))?, width })
    }

    /// The entry at `index`, which is less than the count. `None` for null.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn offset(&self, index: usize) -> Option<usize> {
        let order = self.data.byte_order();
        let (offset, null) = match self.width {
            1 => (self.table[index].into(), 0xff),
            2 => {
                (u16::from_be_bytes(order.arrange(self.table.as_chunks().0[index])).into(), 0xffff)
            }
            _ => (u32::from_be_bytes(order.arrange(self.table.as_chunks().0[index])), NULL),
        };
        (offset != null).then_some(offset as usize)
    }

    /// An input `offset` bytes into the data.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn at(&self, offset: usize) -> Result<ObjectDataInput<'a>> {
        self.data.at(self.data.position().saturating_add(offset))
    }
}
