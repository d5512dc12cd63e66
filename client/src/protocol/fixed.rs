//! Values of a fixed size, which share a frame with their neighbours.

use uuid::Uuid;

/// A value that always takes `SIZE` bytes.
pub(super) trait Fixed: Copy {
    const SIZE: usize;

    /// Reads the value at the start of `bytes`, unless they are too few.
    fn read(bytes: &[u8]) -> Option<Self>;

    fn write(self, out: &mut Vec<u8>);
}

macro_rules! little_endian {
    ($($number:ty),*) => {$(
        impl Fixed for $number {
            const SIZE: usize = size_of::<Self>();

            fn read(bytes: &[u8]) -> Option<Self> {
                bytes.first_chunk().copied().map(Self::from_le_bytes)
            }

            fn write(self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }
        }
    )*};
}

little_endian!(i8, i16, i32, i64, u64, f32, f64);

impl Fixed for bool {
    const SIZE: usize = 1;

    fn read(bytes: &[u8]) -> Option<Self> {
        bytes.first().map(|&byte| byte == 1)
    }

    fn write(self, out: &mut Vec<u8>) {
        out.push(self.into());
    }
}

impl<A: Fixed, B: Fixed> Fixed for (A, B) {
    const SIZE: usize = A::SIZE + B::SIZE;

    fn read(bytes: &[u8]) -> Option<Self> {
        Some((A::read(bytes)?, B::read(bytes.get(A::SIZE..)?)?))
    }

    fn write(self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }
}

/// Whether the UUID is null, then its high and its low half.
type UuidLayout = (bool, (u64, u64));

impl Fixed for Option<Uuid> {
    const SIZE: usize = UuidLayout::SIZE;

    fn read(bytes: &[u8]) -> Option<Self> {
        let (is_null, (high, low)) = UuidLayout::read(bytes)?;
        Some((!is_null).then(|| Uuid::from_u64_pair(high, low)))
    }

    fn write(self, out: &mut Vec<u8>) {
        (self.is_none(), self.unwrap_or_default().as_u64_pair()).write(out);
    }
}

/// Members send null for some UUIDs that are defined as never null. Those read as the nil UUID.
impl Fixed for Uuid {
    const SIZE: usize = UuidLayout::SIZE;

    fn read(bytes: &[u8]) -> Option<Self> {
        Option::<Self>::read(bytes).map(Option::unwrap_or_default)
    }

    fn write(self, out: &mut Vec<u8>) {
        Some(self).write(out);
    }
}
