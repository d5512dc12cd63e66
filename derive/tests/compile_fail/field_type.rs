#[derive(hazelcast_derive::Compact)]
struct Upload {
    fine: i32,
    file: std::path::PathBuf,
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
    pub trait CompactField: Sized {
        const FIELD_SHAPE: () = ();

        fn write_next_field(&self, _: &mut CompactWriter<'_>) -> Result<(), ()> {
            Err(())
        }

        fn read_field_at(_: &CompactReader<'_>, _: usize, _: &str) -> Result<Self, ()> {
            Err(())
        }
    }

    impl CompactField for i32 {}

    pub struct SchemaField;
    pub struct CompactWriter<'a>(&'a ());
    pub type CompactReader<'a> = CompactWriter<'a>;

    impl SchemaField {
        pub const fn shaped(_: &str, _: ()) -> Self {
            Self
        }
    }
}

#[macro_export]
macro_rules! serialize_as {
    ($($ignored:tt)*) => {};
}

fn main() {}
