//! JCache's expiry policies in Java's own serialization, the only form that its classes have.
//!
//! Hazelcast's `HazelcastExpiryPolicy` cannot stand in for them: a member that passes one on to
//! another member drops the times that are unset, and the rest is then unreadable.

use super::ExpiryPolicy;
use crate::error::Result;
use crate::protocol::Data;
use crate::proxy::arguments::millis;
use crate::serialization::java::stream::{HEADER, tag};
use crate::serialization::type_id;

const SC_SERIALIZABLE: u8 = 0x02;
const SC_ENUM: u8 = 0x10;

/// A field's name and its JVM descriptor.
type Field = (&'static str, &'static str);

pub(super) fn policy(policy: ExpiryPolicy) -> Result<Data> {
    let mut stream = Stream::new();
    stream.policy(policy);
    Data::from_bytes(stream.0)
}

/// What `EternalExpiryPolicy.factoryOf()` gives.
pub(super) fn eternal_factory() -> Result<Data> {
    let mut stream = Stream::new();
    let class = "javax.cache.configuration.FactoryBuilder$SingletonFactory";
    stream.object(class, 201_305_101_634, &[("instance", "Ljava/lang/Object;")]);
    stream.policy(ExpiryPolicy::Eternal);
    Data::from_bytes(stream.0)
}

struct Stream(Vec<u8>);

impl Stream {
    fn new() -> Self {
        let no_partition_hash = [0; 4];
        Self([no_partition_hash, type_id::SERIALIZABLE.to_be_bytes(), HEADER].concat())
    }

    fn policy(&mut self, policy: ExpiryPolicy) {
        let (name, serial_version, time) = match policy {
            ExpiryPolicy::Created(time) => ("Created", 201_305_291_023, Some(time)),
            ExpiryPolicy::Modified(time) => ("Modified", 201_305_101_602, Some(time)),
            ExpiryPolicy::Accessed(time) => ("Accessed", 201_305_101_601, Some(time)),
            ExpiryPolicy::Touched(time) => ("Touched", 201_305_291_023, Some(time)),
            ExpiryPolicy::Eternal => ("Eternal", 201_305_101_603, None),
        };
        let field = time.map(|_| ("expiryDuration", "Ljavax/cache/expiry/Duration;"));
        let class = format!("javax.cache.expiry.{name}ExpiryPolicy");
        self.object(&class, serial_version, field.as_slice());
        if let Some(time) = time {
            let fields = [("durationAmount", "J"), ("timeUnit", "Ljava/util/concurrent/TimeUnit;")];
            self.object("javax.cache.expiry.Duration", 201_305_101_442, &fields);
            self.0.extend(millis(time).to_be_bytes());
            self.constant("java.util.concurrent.TimeUnit", "MILLISECONDS");
        }
    }

    /// Starts an object without a serializable superclass. Its fields' values must follow.
    fn object(&mut self, class: &str, serial_version: i64, fields: &[Field]) {
        self.0.push(tag::OBJECT);
        self.class(class, serial_version, SC_SERIALIZABLE, fields);
        self.0.push(tag::NULL);
    }

    fn constant(&mut self, class: &str, name: &str) {
        self.0.push(tag::ENUM);
        for class in [class, "java.lang.Enum"] {
            self.class(class, 0, SC_SERIALIZABLE | SC_ENUM, &[]);
        }
        self.0.push(tag::NULL);
        self.tagged(tag::STRING, name);
    }

    fn class(&mut self, name: &str, serial_version: i64, flags: u8, fields: &[Field]) {
        self.tagged(tag::CLASS_DESCRIPTOR, name);
        self.0.extend(serial_version.to_be_bytes());
        self.0.push(flags);
        self.0.extend((fields.len() as u16).to_be_bytes());
        for (name, descriptor) in fields {
            self.tagged(descriptor.as_bytes()[0], name);
            if descriptor.starts_with('L') {
                self.tagged(tag::STRING, descriptor);
            }
        }
        self.0.push(tag::END_OF_BLOCKS);
    }

    fn tagged(&mut self, tag: u8, ascii: &str) {
        self.0.push(tag);
        self.0.extend((ascii.len() as u16).to_be_bytes());
        self.0.extend(ascii.as_bytes());
    }
}
