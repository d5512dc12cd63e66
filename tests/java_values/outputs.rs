//! What a hand-written serializer can ask of its output and its reader.

use hazelcast::serialization::{
    ClassField, ObjectDataOutput, PortableReader, PortableWriter, Serializer, serialize_as,
};
use hazelcast::{Portable, Result, ToData, Value};

#[time_limit::test]
fn an_output_gives_the_bytes_of_its_own_value_so_far() {
    struct Checksummed;

    impl ToData for Checksummed {
        fn write_payload(&self, out: &mut ObjectDataOutput<'_>) -> Result<i32> {
            let start = out.position();
            out.write_bytes(&[1, 2, 4]);
            let bytes = out.to_byte_array();
            assert_eq!(bytes.len(), out.position());
            out.write(&bytes[start..].iter().sum::<u8>()).map(|()| 9)
        }
    }

    let mut buffer = b"an earlier message".to_vec();
    Serializer::default().serialize_into(&(1, Checksummed), &mut buffer).unwrap();
    assert!(buffer.ends_with(&[0, 0, 0, 9, 1, 2, 4, 7]));
}

#[time_limit::test]
fn a_portable_reader_gives_the_class_ids_of_fields() {
    #[derive(Portable)]
    #[portable(factory_id = 1, class_id = 7)]
    struct Inner {
        number: i32,
    }

    #[derive(Portable)]
    #[portable(factory_id = 1, class_id = 1)]
    struct Outer {
        one: Inner,
        null: Option<Inner>,
        empty: Vec<Inner>,
        number: i32,
    }

    struct ClassIds([Option<i32>; 5]);

    impl Portable for ClassIds {
        const FACTORY_ID: i32 = 1;
        const CLASS_ID: i32 = 1;
        const FIELDS: &[ClassField] = &[];

        fn write_portable(&self, _: &mut PortableWriter<'_>) -> Result<()> {
            Ok(())
        }

        fn read_portable(reader: &PortableReader<'_>) -> Result<Self> {
            let names = ["one", "null", "empty", "number", "missing"];
            Ok(Self(names.map(|name| reader.field_class_id(name))))
        }
    }
    serialize_as!(ClassIds: Portable);

    let outer = Outer { one: Inner { number: 1 }, null: None, empty: Vec::new(), number: 2 };
    let ClassIds(ids) = Value::of(&outer).unwrap().to().unwrap();
    assert_eq!(ids, [Some(7), Some(7), Some(7), None, None]);
}
