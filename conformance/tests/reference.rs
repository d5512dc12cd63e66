//! The values in the compatibility messages: those of Java's `ReferenceObjects`.

use bytes::Bytes;
use uuid::Uuid;

use crate::protocol::Data;
use crate::protocol::codec::sql_page::{Column, SqlPage};

/// One file of compatibility messages.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReferenceFile {
    pub(crate) version: &'static [u8],
    /// Whether the nullable parameters of the messages are null.
    pub(crate) nulls: bool,
}

impl ReferenceFile {
    pub(crate) const LATEST: Self = Self { version: &[2, 10], nulls: false };

    /// The two files of one protocol version.
    pub(crate) fn with_and_without_nulls(version: &'static [u8]) -> [Self; 2] {
        [false, true].map(|nulls| Self { version, nulls })
    }

    pub(crate) fn name(self) -> String {
        let version: Vec<_> = self.version.iter().map(u8::to_string).collect();
        let null = if self.nulls { ".null" } else { "" };
        format!("{}.protocol.compatibility{null}.binary", version.join("."))
    }

    pub(crate) fn value<T: Reference>(self) -> T {
        T::reference(self)
    }

    pub(crate) fn nullable<T>(self, value: T) -> Option<T> {
        (!self.nulls).then_some(value)
    }

    pub(crate) fn since<T>(self, version: &[u8], value: Option<T>) -> Option<T> {
        value.filter(|_| self.version >= version)
    }
}

/// A type that has a reference value.
pub(crate) trait Reference {
    fn reference(file: ReferenceFile) -> Self;
}

macro_rules! references {
    ($($ty:ty = $value:expr;)*) => {$(
        impl Reference for $ty {
            fn reference(_: ReferenceFile) -> Self {
                $value
            }
        }
    )*};
}

references! {
    bool = true;
    i8 = 113;
    i32 = 25;
    i64 = -50_992_225;
    f32 = 314.0 / 100.0;
    Uuid = Uuid::from_u64_pair(123_456_789, 987_654_321);
    String = "localhost".to_owned();
    Bytes = Bytes::from_static(&[113]);
    Data = Data::from_bytes("111313123131313131").unwrap();
    SqlPage = SqlPage {
        is_last: true,
        row_count: 4,
        columns: vec![Column::Integer([1, 2, 3, 4].map(Some).into_iter().collect())],
    };
}

impl<T: Reference> Reference for Option<T> {
    fn reference(file: ReferenceFile) -> Self {
        Some(file.value())
    }
}

impl<T: Reference> Reference for Vec<T> {
    fn reference(file: ReferenceFile) -> Self {
        vec![file.value()]
    }
}

impl<K: Reference, V: Reference> Reference for (K, V) {
    fn reference(file: ReferenceFile) -> Self {
        (file.value(), file.value())
    }
}
