//! The codecs that `build.rs` generates from `protocol-defs/`, one module per service.

// The protocol decides the names and the shapes.
#![allow(clippy::enum_variant_names, clippy::large_enum_variant, clippy::type_complexity)]

pub(crate) mod sql_page;

include!(concat!(env!("OUT_DIR"), "/codec/mod.rs"));
