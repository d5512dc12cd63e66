//! Reading what a `writeObject` or a `writeExternal` wrote, in order.

use super::stream::{Graph, Item, text};
use crate::serialization::mismatch;
use crate::{Error, Result};

/// A place in custom data. A primitive may lie across two blocks.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    graph: &'a Graph,
    /// What is left of the current block.
    block: &'a [u8],
    items: &'a [Item],
}

impl<'a> Cursor<'a> {
    pub(super) fn new(graph: &'a Graph, items: &'a [Item]) -> Self {
        Self { graph, block: &[], items }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.block.is_empty() && self.items.is_empty()
    }

    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.take(1)?[0];
        }
        Ok(bytes)
    }

    pub(super) fn bytes(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < length {
            bytes.extend(self.take(length - bytes.len())?);
        }
        Ok(bytes)
    }

    pub(super) fn utf(&mut self) -> Result<String> {
        let length = u16::from_be_bytes(self.array()?);
        Ok(text(&self.bytes(length.into())?)?.into_owned())
    }

    pub(super) fn object(&mut self) -> Result<Item> {
        match self.items {
            [] if self.block.is_empty() => Err(no_more()),
            [item @ (Item::Null | Item::Node(_)), rest @ ..] if self.block.is_empty() => {
                self.items = rest;
                Ok(*item)
            }
            _ => Err(mismatch("an object in the custom data", "a primitive")),
        }
    }

    /// At least one byte, and at most `length`.
    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        while self.block.is_empty() {
            match self.items {
                [Item::Block(block), rest @ ..] => {
                    (self.block, self.items) = (self.graph.slice(*block), rest);
                }
                [] => return Err(no_more()),
                _ => return Err(mismatch("a primitive in the custom data", "an object")),
            }
        }
        let (taken, rest) = self.block.split_at(length.min(self.block.len()));
        self.block = rest;
        Ok(taken)
    }
}

fn no_more() -> Error {
    Error::serialization("the custom data has ended")
}
