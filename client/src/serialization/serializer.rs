//! The serializer, and its cache of the cluster's Compact schemas.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use super::compact::Registry;
use super::input::Source;
use super::{FromData, ObjectDataOutput, Schema, SerializationConfig, ToData, Unsent};
use crate::{Data, Error, Result};

/// A value up to this size is copied out of [`SCRATCH`], and so costs one allocation. A larger one
/// takes the buffer with it.
const SMALL: usize = 4 * 1024;

thread_local! {
    static SCRATCH: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Converts between values and [`Data`] without a cluster.
///
/// ```
/// use hazelcast::serialization::Serializer;
///
/// let serializer = Serializer::default();
/// let data = serializer.serialize("tea")?;
/// assert_eq!(data.payload(), b"\0\0\0\x03tea");
/// assert_eq!(serializer.deserialize::<String>(&data)?, "tea");
/// # Ok::<(), hazelcast::Error>(())
/// ```
#[derive(Debug)]
pub struct Serializer {
    config: SerializationConfig,
    /// Tells this serializer from every other of the process. Never 0.
    id: u64,
    on_cluster: Registry,
}

impl Default for Serializer {
    fn default() -> Self {
        Self::unchecked(SerializationConfig::default())
    }
}

impl Serializer {
    /// A serializer with settings other than the defaults.
    ///
    /// # Errors
    /// [`ErrorKind::Config`](crate::ErrorKind) if a setting is out of range, or an id is
    /// registered twice.
    pub fn new(config: SerializationConfig) -> Result<Self> {
        config.check()?;
        Ok(Self::unchecked(config))
    }

    /// The one with default settings, for conversions that never leave the process.
    pub(super) fn shared() -> &'static Self {
        static SHARED: LazyLock<Serializer> = LazyLock::new(Serializer::default);
        &SHARED
    }

    fn unchecked(config: SerializationConfig) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let id = NEXT_ID.fetch_add(1, Ordering::Relaxed);
        Self { config, id, on_cluster: Registry::default() }
    }

    /// The bytes that Java would make of `value`.
    ///
    /// # Errors
    /// If the value is outside the range of its Java type, or is nested too deep.
    pub fn serialize<T: ToData + ?Sized>(&self, value: &T) -> Result<Data> {
        let mut buffer = SCRATCH.try_with(Cell::take).unwrap_or_default();
        buffer.clear();
        self.serialize_into(value, &mut buffer)?;
        if buffer.capacity() > SMALL {
            return Data::from_bytes(buffer);
        }
        let bytes = Box::<[u8]>::from(buffer.as_slice());
        // A thread that is ending has no scratch buffer to keep.
        _ = SCRATCH.try_with(|scratch| scratch.set(buffer));
        Data::from_bytes(bytes)
    }

    /// Appends those bytes to `buffer`, which saves an allocation when it is used again.
    ///
    /// # Errors
    /// As [`serialize`](Self::serialize). The buffer is then as it was.
    #[inline]
    pub fn serialize_into<T: ToData + ?Sized>(
        &self,
        value: &T,
        buffer: &mut Vec<u8>,
    ) -> Result<()> {
        ObjectDataOutput::new(self, buffer, None).finish(value)
    }

    /// Reads `data` as a `T`.
    ///
    /// # Errors
    /// If it holds another type or is corrupt. Also if it is a Compact object whose schema is not
    /// `T`'s own and was not serialized in this process;
    /// [`Client::deserialize`](crate::Client::deserialize) fetches such a schema.
    #[inline]
    pub fn deserialize<T: FromData>(&self, data: &Data) -> Result<T> {
        self.read(data)
    }

    /// Appends a whole serialized value, and lists the schemas that must reach the cluster first.
    #[inline]
    pub(crate) fn write(
        &self,
        value: &dyn ToData,
        out: &mut Vec<u8>,
        unsent: &mut Vec<Unsent>,
    ) -> Result<()> {
        ObjectDataOutput::new(self, out, Some(unsent)).finish(value)
    }

    /// Fails with [`Error::unknown_schema`] if it needs a schema that it has yet to [`learn`].
    ///
    /// [`learn`]: Self::learn
    #[inline]
    pub(crate) fn read<T: FromData>(&self, data: &Data) -> Result<T> {
        Source::new(self, data).input().read_payload(data.type_id())
    }

    /// Records that the cluster has `schema`.
    pub(crate) fn learn(&self, schema: Arc<Schema>) {
        self.on_cluster.insert(&schema);
    }

    /// The schemas that the cluster has had, and must get again after a restart.
    pub(crate) fn known_schemas(&self) -> Vec<Arc<Schema>> {
        self.on_cluster.all()
    }

    #[inline]
    pub(super) fn config(&self) -> &SerializationConfig {
        &self.config
    }

    /// Whether `schema` has been [learnt](Self::learn).
    #[inline]
    pub(crate) fn cluster_has(&self, schema: &Schema) -> bool {
        if schema.last_known_to.load(Ordering::Acquire) == self.id {
            return true;
        }
        let known = self.on_cluster.contains(schema.id());
        if known {
            schema.last_known_to.store(self.id, Ordering::Release);
        }
        known
    }

    pub(crate) fn schema(&self, id: i64) -> Result<Arc<Schema>> {
        let found = self.on_cluster.get(id).or_else(|| Registry::published().get(id));
        found.ok_or_else(|| Error::unknown_schema(id))
    }
}
