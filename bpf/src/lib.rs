//! Linux eBPF maps, and a Hazelcast map mirrored into one. On other systems this crate is empty.
#![cfg(target_os = "linux")]
//!
//! [`RawMap`] holds bytes, and [`ConvMap`] types of yours. Their calls are those of [`KernelMap`].
//! [`RawQueue`] and [`ConvQueue`] are the same for queues and stacks, with [`KernelQueue`].
//! A [`Mirror`] keeps a kernel map equal to a map in a cluster.
//!
//! ```no_run
//! use std::net::Ipv4Addr;
//! use hazelcast_bpf::{KernelMap, RawMap, conversion};
//!
//! let blocked = RawMap::from_pin("/sys/fs/bpf/blocked")?;
//! let blocked = blocked.converted(conversion::ipv4(), conversion::native_endian::<u32>());
//! blocked.set(&Ipv4Addr::new(192, 0, 2, 1), &1)?;
//! # Ok::<(), hazelcast_bpf::Error>(())
//! ```

mod batch;
mod bytes;
pub mod conversion;
mod converted;
mod definition;
mod diagnosis;
mod error;
mod flags;
mod iter;
mod map;
pub mod mirror;
mod open;
mod queue;
mod raw;
#[allow(unsafe_code)]
mod sys;

pub use batch::Batches;
pub use bytes::RawBytes;
pub use converted::ConvMap;
pub use definition::{Definition, MapType};
pub use error::{Error, ErrorKind, Result};
pub use flags::Flags;
pub use hazelcast::map::Conversion;
pub use iter::Iter;
pub use map::KernelMap;
pub use mirror::Mirror;
pub use queue::{ConvQueue, KernelQueue, RawQueue};
pub use raw::RawMap;

/// Compiles the code in docs/bpf.md, which a package holds as its README.
#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
mod guide {}
