//! An encoded request, kept until its reply so that it can be sent again.

use bytes::Bytes;

use super::{frame, spare_buffers};

/// From this size on, a request goes to the socket from its own buffer and is not copied.
const LARGE: usize = 32 * 1024;

/// What the definitions say of a request.
#[derive(Debug)]
pub(crate) struct Operation {
    /// `Service.method`, for errors and logs.
    pub(crate) name: &'static str,
    pub(crate) message_type: i32,
    /// Whether running it twice does no harm.
    pub(crate) retryable: bool,
}

/// The frames of one request, in one buffer.
#[derive(Clone, Debug)]
pub(crate) struct RequestMessage {
    operation: &'static Operation,
    buffer: Buffer,
    key_hash: Option<i32>,
}

#[derive(Clone, Debug)]
enum Buffer {
    Owned(Vec<u8>),
    Shared(Bytes),
}

impl RequestMessage {
    pub(super) fn new(
        operation: &'static Operation,
        bytes: Vec<u8>,
        key_hash: Option<i32>,
    ) -> Self {
        Self { operation, buffer: Buffer::Owned(bytes), key_hash }
    }

    pub(crate) fn operation(&self) -> &'static Operation {
        self.operation
    }

    /// The partition hash of the field that the definition routes by, if it names a `Data` field.
    pub(crate) fn key_hash(&self) -> Option<i32> {
        self.key_hash
    }

    /// Overwrites the `long` that lies `offset` bytes into the fixed-size fields.
    pub(crate) fn set_long(&mut self, offset: usize, value: i64) {
        let field = &mut self.bytes_mut()[frame::REQUEST_FIELDS_OFFSET + offset..][..8];
        field.copy_from_slice(&value.to_le_bytes());
    }

    /// Puts `value` in place of the null that ends the request.
    #[allow(dead_code, reason = "only JCache needs it")]
    pub(crate) fn set_last_field(&mut self, value: &super::Data) {
        let bytes = self.bytes_mut();
        let start = bytes.len() - frame::HEADER_SIZE;
        bytes.truncate(start);
        frame::push_header(bytes, frame::FINAL);
        bytes.extend_from_slice(value.as_bytes());
        frame::set_length(&mut bytes[start..]);
    }

    /// Turns the request into a sibling that differs only by more fixed-size fields at the end,
    /// `fixed_size` bytes of them in all. The new ones are zero.
    pub(crate) fn widen(&mut self, operation: &'static Operation, fixed_size: usize) {
        self.operation = operation;
        let bytes = self.bytes_mut();
        let (end, _) = frame::header(bytes).expect("a request starts with a frame");
        let added = (frame::REQUEST_FIELDS_OFFSET + fixed_size).saturating_sub(end);
        bytes.splice(end..end, std::iter::repeat_n(0, added));
        frame::set_length(&mut bytes[..end + added]);
        bytes[frame::TYPE_OFFSET..][..4].copy_from_slice(&operation.message_type.to_le_bytes());
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        match &self.buffer {
            Buffer::Owned(bytes) => bytes,
            Buffer::Shared(bytes) => bytes,
        }
    }

    fn bytes_mut(&mut self) -> &mut Vec<u8> {
        if let Buffer::Shared(bytes) = &mut self.buffer {
            self.buffer = Buffer::Owned(std::mem::take(bytes).into());
        }
        match &mut self.buffer {
            Buffer::Owned(bytes) => bytes,
            Buffer::Shared(_) => unreachable!("the buffer was just made owned"),
        }
    }

    /// Asks for backup acknowledgements, in what [`Self::write_to`] has appended.
    pub(crate) fn ask_for_backup_acks(written: &mut [u8]) {
        frame::add_flags(written, frame::BACKUP_AWARE);
    }

    /// Appends the request to `out`. A large one appends only its header, and returns the rest.
    pub(crate) fn write_to(
        &mut self,
        out: &mut Vec<u8>,
        correlation_id: i64,
        partition: i32,
    ) -> Option<Bytes> {
        if let Buffer::Owned(bytes) = &mut self.buffer
            && bytes.len() >= LARGE
        {
            self.buffer = Buffer::Shared(spare_buffers::share(std::mem::take(bytes)));
        }
        let start = out.len();
        let rest = match &self.buffer {
            Buffer::Owned(bytes) => {
                out.extend_from_slice(bytes);
                None
            }
            Buffer::Shared(bytes) => {
                out.extend_from_slice(&bytes[..frame::REQUEST_FIELDS_OFFSET]);
                Some(bytes.slice(frame::REQUEST_FIELDS_OFFSET..))
            }
        };
        let header = &mut out[start..];
        header[frame::CORRELATION_OFFSET..][..8].copy_from_slice(&correlation_id.to_le_bytes());
        header[frame::PARTITION_OFFSET..][..4].copy_from_slice(&partition.to_le_bytes());
        rest
    }
}
