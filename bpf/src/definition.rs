//! What a map is made from.

use aya_obj::generated::{BPF_F_NO_PREALLOC, bpf_map_info, bpf_map_type};

use crate::error::{Error, ErrorKind, Result};

/// The types of map that hold plain bytes.
///
/// The kernel's other types give no value back, or take a descriptor and give back something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MapType {
    /// A hash table that refuses new keys when it is full.
    Hash,
    /// A hash table that evicts entries to make room, also some time before it is full.
    LruHash,
    /// Values under the `u32` indexes below `max_entries`. They start as zeros, and always exist.
    Array,
    /// Values under [prefixes](crate::conversion::prefix). A read finds the longest that matches.
    LpmTrie,
    /// A [`Hash`](Self::Hash) with a [value for each CPU](crate::RawMap::value_len).
    PerCpuHash,
    /// An [`LruHash`](Self::LruHash) with a value for each CPU.
    PerCpuLruHash,
    /// An [`Array`](Self::Array) with a value for each CPU.
    PerCpuArray,
    /// Values without keys, of which the oldest comes out first. It is a [`RawQueue`](crate::RawQueue).
    Queue,
    /// A [`Queue`](Self::Queue) of which the newest value comes out first.
    Stack,
}

impl MapType {
    const ALL: [Self; 9] = [
        Self::Hash,
        Self::LruHash,
        Self::Array,
        Self::LpmTrie,
        Self::PerCpuHash,
        Self::PerCpuLruHash,
        Self::PerCpuArray,
        Self::Queue,
        Self::Stack,
    ];

    fn code(self) -> u32 {
        self.kernel_type() as u32
    }

    pub(crate) fn kernel_type(self) -> bpf_map_type {
        match self {
            Self::Hash => bpf_map_type::BPF_MAP_TYPE_HASH,
            Self::LruHash => bpf_map_type::BPF_MAP_TYPE_LRU_HASH,
            Self::Array => bpf_map_type::BPF_MAP_TYPE_ARRAY,
            Self::LpmTrie => bpf_map_type::BPF_MAP_TYPE_LPM_TRIE,
            Self::PerCpuHash => bpf_map_type::BPF_MAP_TYPE_PERCPU_HASH,
            Self::PerCpuLruHash => bpf_map_type::BPF_MAP_TYPE_LRU_PERCPU_HASH,
            Self::PerCpuArray => bpf_map_type::BPF_MAP_TYPE_PERCPU_ARRAY,
            Self::Queue => bpf_map_type::BPF_MAP_TYPE_QUEUE,
            Self::Stack => bpf_map_type::BPF_MAP_TYPE_STACK,
        }
    }

    fn from_code(code: u32) -> Result<Self> {
        Self::ALL.into_iter().find(|known| known.code() == code).ok_or_else(|| {
            let name = bpf_map_type::try_from(code)
                .map_or_else(|_| code.to_string(), |name| format!("{name:?}"));
            let message = format!("a map of type {name} does not hold plain bytes");
            Error::new(ErrorKind::Unsupported, message)
        })
    }

    pub(crate) fn has_keys(self) -> bool {
        !matches!(self, Self::Queue | Self::Stack)
    }

    pub(crate) fn is_array(self) -> bool {
        matches!(self, Self::Array | Self::PerCpuArray)
    }

    pub(crate) fn is_lru(self) -> bool {
        matches!(self, Self::LruHash | Self::PerCpuLruHash)
    }

    pub(crate) fn is_per_cpu(self) -> bool {
        matches!(self, Self::PerCpuHash | Self::PerCpuLruHash | Self::PerCpuArray)
    }
}

/// The shape of a kernel map.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Definition {
    /// The type.
    pub map_type: MapType,
    /// The bytes in a key: 4 for an array, and 0 for a queue or a stack.
    pub key_size: usize,
    /// The bytes in a value, as a program sees it.
    pub value_size: usize,
    /// How many entries fit.
    pub max_entries: usize,
    /// The kernel's `BPF_F_*` bits. It does not report those that only concern a descriptor.
    pub flags: u32,
    /// Up to 15 ASCII letters, digits, `_` and `.`. It may be empty, and need not be unique.
    pub name: String,
}

impl Definition {
    /// A definition without a name, and with no flag but the `BPF_F_NO_PREALLOC` that a trie needs.
    pub fn new(map_type: MapType, key_size: usize, value_size: usize, max_entries: usize) -> Self {
        let flags = if map_type == MapType::LpmTrie { BPF_F_NO_PREALLOC } else { 0 };
        Self { map_type, key_size, value_size, max_entries, flags, name: String::new() }
    }

    /// Adds to the flags.
    #[must_use]
    pub fn with_flags(self, flags: u32) -> Self {
        Self { flags: self.flags | flags, ..self }
    }

    /// Sets the name.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn from_kernel(info: &bpf_map_info) -> Result<Self> {
        let name = info.name.iter().map(|letter| letter.to_ne_bytes()[0]);
        Ok(Self {
            map_type: MapType::from_code(info.type_)?,
            key_size: info.key_size as usize,
            value_size: info.value_size as usize,
            max_entries: info.max_entries as usize,
            flags: info.map_flags,
            name: name.take_while(|&letter| letter != 0).map(char::from).collect(),
        })
    }

    /// The type, the two sizes and the capacity. The kernel's refusal would not name the field.
    pub(crate) fn checked_numbers(&self) -> Result<[u32; 4]> {
        let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || "_.".contains(letter);
        if self.name.len() > 15 || !self.name.chars().all(is_allowed) {
            return Err(Error::invalid_argument(format_args!(
                "a map's name has up to 15 ASCII letters, digits, _ and ., unlike {:?}",
                self.name
            )));
        }
        let has_keys = self.map_type.has_keys();
        if !has_keys && self.key_size != 0 {
            let message =
                format!("a queue's or a stack's key_size must be 0, not {}", self.key_size);
            return Err(Error::invalid_argument(message));
        }
        if self.map_type.is_array() && self.key_size != 4 {
            let message = format!("an array's key_size must be 4, not {}", self.key_size);
            return Err(Error::invalid_argument(message));
        }
        let positive = |field, number: usize| {
            u32::try_from(number).ok().filter(|&number| number > 0).ok_or_else(|| {
                let message = format!("{field} must be from 1 to {}, not {number}", u32::MAX);
                Error::invalid_argument(message)
            })
        };
        Ok([
            self.map_type.code(),
            if has_keys { positive("key_size", self.key_size)? } else { 0 },
            positive("value_size", self.value_size)?,
            positive("max_entries", self.max_entries)?,
        ])
    }

    /// The bytes that the kernel copies for one value.
    pub(crate) fn value_len(&self) -> Result<usize> {
        const LIST: &str = "/sys/devices/system/cpu/possible";
        if !self.map_type.is_per_cpu() {
            return Ok(self.value_size);
        }
        let cpus = std::fs::read_to_string(LIST).ok().and_then(|list| count_cpus(&list));
        cpus.and_then(|cpus| self.value_size.next_multiple_of(8).checked_mul(cpus)).ok_or_else(
            || {
                let message =
                    format!("a per-CPU map needs the number of CPUs, but {LIST} has none");
                Error::new(ErrorKind::Unsupported, message)
            },
        )
    }
}

/// Counts a list such as `0-3,8`.
fn count_cpus(list: &str) -> Option<usize> {
    let count = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(usize::from(last.parse::<u16>().ok()?.checked_sub(first.parse().ok()?)?) + 1)
    };
    list.trim().split(',').map(count).sum()
}

#[cfg(test)]
mod tests {
    use super::count_cpus;

    #[time_limit::test]
    fn cpu_lists_are_counted_or_refused() {
        assert_eq!(["0\n", "0-63\n", "0-3,8,10-11"].map(count_cpus), [Some(1), Some(64), Some(7)]);
        assert_eq!(["", "3-1", "0-", "all"].map(count_cpus), [None; 4]);
    }
}
