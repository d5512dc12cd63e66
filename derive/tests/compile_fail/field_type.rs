#[derive(hazelcast_derive::Compact)]
struct Unsigned {
    fine: i32,
    count: u64,
}

// The outline of what the derive expands to.
extern crate self as hazelcast;

type Result<T> = std::result::Result<T, ()>;

trait Compact: Sized {
    const TYPE_NAME: &'static str;
    const FIELDS: &'static [serialization::SchemaField];
    fn write_compact(&self, writer: &mut serialization::CompactWriter<'_>) -> Result<()>;
    fn read_compact(reader: &serialization::CompactReader<'_>) -> Result<Self>;
}

mod serialization {
    pub trait CompactField {}
    impl CompactField for i32 {}

    pub struct SchemaField;
    pub struct CompactWriter<'a>(&'a ());
    pub type CompactReader<'a> = CompactWriter<'a>;

    impl SchemaField {
        pub const fn of<T: CompactField>(_: &str) -> Self {
            Self
        }
    }

    impl CompactWriter<'_> {
        pub fn write_next<T: CompactField>(&self, _: &T) -> Result<(), ()> {
            Err(())
        }

        pub fn read_at<T: CompactField>(&self, _: usize, _: &str) -> Result<T, ()> {
            Err(())
        }
    }
}

#[macro_export]
macro_rules! serialize_as {
    ($($ignored:tt)*) => {};
}

fn main() {}
