//! Queues and stacks, which hold values without keys.

use std::borrow::Borrow;
use std::fmt;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::Path;
use std::sync::Arc;

use hazelcast::map::Conversion;

use crate::bytes::RawBytes;
use crate::definition::Definition;
use crate::diagnosis::Operation;
use crate::error::{Error, ErrorKind, Result};
use crate::flags::Flags;
use crate::map::{Codec, KernelMap, Sealed, Unconverted};
use crate::open;
use crate::raw::RawMap;
use crate::sys::Handle;

/// The calls of [`RawQueue`] and [`ConvQueue`]. It is sealed.
///
/// # Errors
/// Any call can fail as those of [`KernelMap`] can.
pub trait KernelQueue: Sealed {
    /// A value, as calls give it.
    type Value: Borrow<Self::BorrowedValue>;
    /// A value, as calls take it.
    type BorrowedValue: ?Sized;

    #[doc(hidden)]
    fn value_codec(&self) -> &impl Codec<Self::BorrowedValue, Self::Value>;

    /// The queue under the view.
    fn stored(&self) -> &RawQueue;

    /// The definition, as the kernel reports it.
    fn definition(&self) -> &Definition {
        self.stored().0.definition()
    }

    /// Adds `value`.
    ///
    /// # Errors
    /// [`Full`](ErrorKind::Full).
    fn push(&self, value: &Self::BorrowedValue) -> Result<()> {
        self.stored().write(self.value_codec().encode(value)?.as_ref(), Flags::NONE)
    }

    /// Adds `value`, and drops the oldest one if there is no room, also in a stack.
    #[doc(alias = "BPF_EXIST")]
    fn force_push(&self, value: &Self::BorrowedValue) -> Result<()> {
        self.stored().write(self.value_codec().encode(value)?.as_ref(), Flags::IF_PRESENT)
    }

    /// Removes and gives the oldest value of a queue, or the newest of a stack. It never waits.
    ///
    /// The value is gone even if it then fails to parse.
    fn pop(&self) -> Result<Option<Self::Value>> {
        let value = self.stored().read(Operation::Pop)?;
        value.map(|value| self.value_codec().decode(value)).transpose()
    }

    /// The value that [`pop`](Self::pop) would remove.
    fn peek(&self) -> Result<Option<Self::Value>> {
        let value = self.stored().read(Operation::Peek)?;
        value.map(|value| self.value_codec().decode(value)).transpose()
    }

    /// As [`KernelMap::freeze`]. User space can then only peek.
    fn freeze(&self) -> Result<()> {
        self.stored().0.freeze()
    }
}

/// A kernel [queue](crate::MapType::Queue) or [stack](crate::MapType::Stack) of fixed-size byte
/// values. Its calls are those of [`KernelQueue`], and clones share one descriptor.
///
/// ```no_run
/// use hazelcast_bpf::{Definition, KernelQueue, MapType, RawQueue};
///
/// let stack = RawQueue::create(&Definition::new(MapType::Stack, 0, 2, 100))?;
/// stack.push(b"ab")?;
/// stack.push(b"cd")?;
/// assert_eq!(stack.pop()?.as_deref(), Some(&b"cd"[..]));
/// # Ok::<(), hazelcast_bpf::Error>(())
/// ```
#[derive(Clone)]
#[doc(alias = "Stack", alias = "QueueStack")]
pub struct RawQueue(
    /// To the kernel it is a map whose keys are empty. It must not get out, as iteration and batches
    /// count on keys.
    RawMap,
);

impl RawQueue {
    fn new(handle: Handle) -> Result<Self> {
        if handle.definition().map_type.has_keys() {
            let message = format!("{handle} is no queue or stack; open it as a RawMap");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(Self(RawMap(Arc::new(handle))))
    }

    /// As [`RawMap::create`]. The definition's `key_size` must be 0.
    pub fn create(definition: &Definition) -> Result<Self> {
        Self::new(open::create(definition)?)
    }

    /// As [`RawMap::from_fd`]. A map with keys is [`Unsupported`](ErrorKind::Unsupported).
    pub fn from_fd(fd: OwnedFd) -> Result<Self> {
        Self::new(open::from_fd(fd)?)
    }

    /// As [`RawMap::from_id`].
    pub fn from_id(id: u32) -> Result<Self> {
        Self::new(open::from_id(id)?)
    }

    /// As [`RawMap::from_pin`].
    pub fn from_pin(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(open::from_pin(path.as_ref())?)
    }

    /// As [`RawMap::pin`].
    pub fn pin(&self, path: impl AsRef<Path>) -> Result<()> {
        self.0.pin(path)
    }

    /// The id by which the whole system knows the map.
    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// A view in which values pass through a [conversion](crate::conversion).
    pub fn converted<T>(&self, values: Conversion<T, RawBytes>) -> ConvQueue<T> {
        ConvQueue { queue: self.clone(), values }
    }

    fn handle(&self) -> &Handle {
        &self.0.0
    }

    fn write(&self, value: &[u8], flags: Flags) -> Result<()> {
        self.0.check_value(value)?;
        let result = self.handle().update(&[], value, flags.0);
        result.map_err(|cause| self.handle().explain(Operation::Push, cause))
    }

    fn read(&self, operation: Operation) -> Result<Option<RawBytes>> {
        let mut value = RawBytes::zeroed(self.0.value_len());
        let result = self.handle().lookup(&[], &mut value, 0, operation == Operation::Pop);
        Ok(self.0.took_effect(operation, result)?.then_some(value))
    }
}

impl Sealed for RawQueue {}

impl KernelQueue for RawQueue {
    type Value = RawBytes;
    type BorrowedValue = [u8];

    fn value_codec(&self) -> &impl Codec<[u8], RawBytes> {
        &Unconverted
    }

    fn stored(&self) -> &RawQueue {
        self
    }
}

impl AsFd for RawQueue {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl fmt::Debug for RawQueue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("RawQueue");
        fields.field("id", &self.id()).field("definition", self.definition()).finish()
    }
}

/// A [`RawQueue`], seen as one of `T`. Made by [`RawQueue::converted`]; cheap to clone.
pub struct ConvQueue<T> {
    queue: RawQueue,
    values: Conversion<T, RawBytes>,
}

impl<T> Sealed for ConvQueue<T> {}

impl<T> KernelQueue for ConvQueue<T> {
    type Value = T;
    type BorrowedValue = T;

    fn value_codec(&self) -> &impl Codec<T, T> {
        &self.values
    }

    fn stored(&self) -> &RawQueue {
        &self.queue
    }
}

impl<T> Clone for ConvQueue<T> {
    fn clone(&self) -> Self {
        self.queue.converted(self.values.clone())
    }
}

impl<T> fmt::Debug for ConvQueue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ConvQueue").field(&self.queue).finish()
    }
}
