//! What Hazelcast puts around a stream: an `Externalizable`'s class name, and gzip.

use bytes::Bytes;
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};

use super::{Graph, HEADER, NodeId, corrupt, parser, writer};
use crate::Result;
use crate::serialization::java::budget::Budget;
use crate::serialization::type_id;

/// The magic number, the deflate method and no flags, and then six bytes that do not matter.
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const GZIP_START: &[u8] = GZIP_HEADER.split_at(4).0;
const GZIP_LEVEL: u8 = 6;

/// A payload of type `Serializable` or `Externalizable`, parsed.
pub(crate) struct Payload {
    pub(crate) graph: Graph,
    pub(crate) type_id: i32,
    pub(crate) bytes: Bytes,
    is_compressed: bool,
}

impl Payload {
    /// Parses the payload that `bytes` start with.
    pub(crate) fn parse(type_id: i32, mut bytes: Bytes, budget: &Budget) -> Result<Self> {
        let external = match type_id {
            type_id::EXTERNALIZABLE => {
                Some(class_name(&bytes).ok_or_else(|| corrupt("it lacks the name of its class"))?)
            }
            _ => None,
        };
        let start = external.map_or(0, |name| size_of::<i32>() + name.len());
        let stream = bytes.slice(start..);
        let is_compressed = stream.starts_with(GZIP_START);
        let (graph, length) = if is_compressed {
            let (inflated, length) = gunzip(&stream, budget)?;
            (parser::parse(&inflated.into(), external, budget)?.0, length)
        } else {
            parser::parse(&stream, external, budget)?
        };
        bytes.truncate(start + length);
        Ok(Self { graph, type_id, bytes, is_compressed })
    }

    /// The type id and the payload of one object of the graph, for a reader that can read this one.
    pub(crate) fn extract(&self, node: NodeId, budget: &Budget) -> Result<(i32, Bytes)> {
        if node == self.graph.root {
            return Ok((self.type_id, self.bytes.clone()));
        }
        let stream = writer::write(&self.graph, node, budget)?;
        let payload = if self.is_compressed { gzip(&stream) } else { stream };
        Ok((type_id::SERIALIZABLE, payload.into()))
    }
}

/// A [`Value`](crate::Value) does not know its byte order, so the right one is that which makes a
/// stream follow the name.
fn class_name(bytes: &[u8]) -> Option<&str> {
    let (&length, rest) = bytes.split_first_chunk()?;
    [u32::from_be_bytes(length), u32::from_le_bytes(length)].into_iter().find_map(|length| {
        let (name, stream) = rest.split_at_checked(length as usize)?;
        str::from_utf8(name)
            .ok()
            .filter(|_| stream.starts_with(&HEADER) || stream.starts_with(GZIP_START))
    })
}

/// Inflates the gzip member that `bytes` start with, and returns its length too.
fn gunzip(bytes: &[u8], budget: &Budget) -> Result<(Vec<u8>, usize)> {
    let damaged = || corrupt("its compressed bytes are damaged");
    let mut rest = bytes.get(GZIP_HEADER.len()..).ok_or_else(damaged)?;
    let mut state = InflateState::new_boxed(DataFormat::Raw);
    let (mut inflated, mut chunk) = (Vec::new(), [0; 4096]);
    loop {
        let step = inflate(&mut state, rest, &mut chunk, MZFlush::None);
        budget.spend(step.bytes_written)?;
        inflated.extend(&chunk[..step.bytes_written]);
        rest = &rest[step.bytes_consumed..];
        match step.status {
            Ok(MZStatus::StreamEnd) => break,
            Ok(MZStatus::Ok) if step.bytes_written + step.bytes_consumed > 0 => {}
            _ => return Err(damaged()),
        }
    }
    let rest = rest.strip_prefix(&gzip_trailer(&inflated)[..]).ok_or_else(damaged)?;
    Ok((inflated, bytes.len() - rest.len()))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let deflated = miniz_oxide::deflate::compress_to_vec(bytes, GZIP_LEVEL);
    [&GZIP_HEADER[..], &deflated, &gzip_trailer(bytes)].concat()
}

fn gzip_trailer(inflated: &[u8]) -> Vec<u8> {
    [crc32fast::hash(inflated), inflated.len() as u32].map(u32::to_le_bytes).concat()
}
