//! Random graphs, which this client and the JVM must describe alike.

use std::collections::{BTreeMap, HashMap};

use hazelcast::serialization::{ArrayList, ObjectDataInput, OffsetDateTime, Serializer};
use hazelcast::{Data, FromData, JavaObject, Result, ToData, Value};
use hazelcast_testkit::json;

use crate::{WRITERS, call, from_hex, to_hex};

const SEEDS: usize = 400;

enum Any {
    Builtin(Value),
    Object(JavaObject),
}

impl FromData for Any {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        match type_id {
            -100 | -101 => JavaObject::read_payload(type_id, input).map(Self::Object),
            _ => Value::read_payload(type_id, input).map(Self::Builtin),
        }
    }
}

/// The counterpart of the Java class of this name.
#[derive(Default)]
struct Description {
    lines: Vec<String>,
    seen: HashMap<usize, usize>,
    /// The objects of the model's own classes.
    objects: Vec<JavaObject>,
}

impl Description {
    fn of(object: &JavaObject) -> Self {
        let mut description = Self::default();
        description.add(Any::Object(object.clone())).unwrap();
        description
    }

    fn scalar(&mut self, value: &impl ToData) -> Result<()> {
        let data = Serializer::default().serialize(value)?;
        self.lines.push(if data.type_id() == 0 { "null".into() } else { to_hex(&data) });
        Ok(())
    }

    fn add(&mut self, any: Any) -> Result<()> {
        let object = match any {
            Any::Builtin(value) => return self.scalar(&value),
            Any::Object(object) => object,
        };
        let class = object.class_name();
        if class == "java.time.Instant" {
            return self.scalar(&object.to::<OffsetDateTime>()?);
        } else if object.superclass_names().eq(["java.lang.Enum"]) {
            self.lines.push(format!("{class}.{}", object.to::<String>()?));
        } else if let Some(number) = self.seen.get(&object.id()) {
            self.lines.push(format!("#{number}"));
        } else {
            self.seen.insert(object.id(), self.seen.len());
            self.contents(&object)?;
        }
        Ok(())
    }

    fn contents(&mut self, object: &JavaObject) -> Result<()> {
        if let Ok(items) = object.to::<ArrayList<Any>>() {
            self.lines.push(format!("list of {}", items.len()));
            return items.into_iter().try_for_each(|item| self.add(item));
        }
        if let Ok(map) = object.to::<BTreeMap<String, Any>>() {
            self.lines.push(format!("map of {}", map.len()));
            return map.into_iter().try_for_each(|(key, value)| self.named(key, value));
        }
        self.objects.push(object.clone());
        self.lines.push(object.class_name().into());
        for name in object.field_names() {
            self.named(name.clone(), object.get(&name)?)?;
        }
        let Some(mut data) = object.custom_data(object.class_name()) else { return Ok(()) };
        if object.class_name().ends_with("External") {
            self.scalar(&data.read_utf()?)?;
        } else {
            let length = data.read_i32()?;
            self.scalar(&data.read_bytes(length as usize)?)?;
            assert_eq!(data.read_i64()?, -2);
        }
        self.add(data.read_object()?)
    }

    fn named(&mut self, name: String, value: Any) -> Result<()> {
        self.lines.push(name);
        self.add(value)
    }
}

pub(crate) fn graph(settings: &str, seed: usize) -> Data {
    from_hex(&call::<String>("Graphs.bytes", json!([settings, seed * 7919])))
}

#[time_limit::test]
fn random_graphs_read_as_in_the_jvm_and_so_do_their_parts_written_back() {
    let (mut lines, mut references) = (0, 0);
    for (seed, writer) in (0..SEEDS).zip(WRITERS.iter().cycle()) {
        // Without shared objects Java reads no cycle through the root, which a part may have.
        let reader = writer.settings.replace("unshared", "default");
        let in_java =
            |data: &Data| -> Vec<String> { call("Graphs.describe", json!([reader, to_hex(data)])) };
        let data = graph(writer.settings, seed);
        let whole = Description::of(&writer.serializer.deserialize(&data).unwrap());
        assert_eq!(whole.lines, in_java(&data), "seed {seed}");
        lines += whole.lines.len();
        references += whole.lines.iter().filter(|line| line.starts_with('#')).count();

        let part = &whole.objects[whole.objects.len() / 2];
        let written = writer.serializer.serialize(part).unwrap();
        assert_eq!(Description::of(part).lines, in_java(&written), "a part of seed {seed}");
    }
    println!("compared {lines} lines, with {references} back references");
    assert!(lines > 100 * SEEDS && references > SEEDS);
}
