//! The binary form of metrics that members read: a dictionary of words, then the metrics, each
//! part compressed with zlib. Big-endian.

use std::collections::HashMap;

use bytes::BufMut;
use miniz_oxide::deflate::compress_to_vec_zlib;

const VERSION: u16 = 1;
const NO_WORD: i32 = -1;
/// A word's length in UTF-16 units must fit a byte.
const MAX_WORD: usize = 255;
const FASTEST: u8 = 1;

/// Java's ordinals.
#[derive(Clone, Copy)]
pub(super) enum Unit {
    Millis = 1,
    Count = 4,
}

#[derive(Default)]
pub(super) struct MetricsBlob {
    ids: HashMap<String, i32>,
    words: Vec<u8>,
    metrics: Vec<u8>,
    count: u32,
}

impl MetricsBlob {
    /// Leaves the metric out if `name` is too long for the format, as Java does.
    pub(super) fn add(
        &mut self,
        prefix: &str,
        name: Option<&str>,
        metric: &str,
        unit: Unit,
        value: i64,
    ) {
        if name.is_some_and(|name| name.encode_utf16().count() > MAX_WORD) {
            return;
        }
        // No part is the same as in the metric before.
        self.metrics.put_u8(0);
        for word in [Some(prefix), Some(metric), name.map(|_| "name"), name] {
            let id = word.map_or(NO_WORD, |word| self.id(word));
            self.metrics.put_i32(id);
        }
        // The unit; no excluded targets; no tags; the value is a long.
        self.metrics.put_slice(&[unit as u8, 0, 0, 0]);
        self.metrics.put_i64(value);
        self.count += 1;
    }

    fn id(&mut self, word: &str) -> i32 {
        let next = self.ids.len() as i32;
        *self.ids.entry(word.to_owned()).or_insert_with(|| {
            self.words.put_i32(next);
            // It shares no prefix with the word before.
            self.words.put_slice(&[0, word.encode_utf16().count() as u8]);
            word.encode_utf16().for_each(|unit| self.words.put_u16(unit));
            next
        })
    }

    pub(super) fn finish(self) -> Vec<u8> {
        let dictionary = [&(self.ids.len() as u32).to_be_bytes()[..], &self.words].concat();
        let dictionary = compress_to_vec_zlib(&dictionary, FASTEST);
        let mut blob = Vec::new();
        blob.put_u16(VERSION);
        blob.put_u32(dictionary.len() as u32);
        blob.put_slice(&dictionary);
        blob.put_u32(self.count);
        blob.put_slice(&compress_to_vec_zlib(&self.metrics, FASTEST));
        blob
    }
}
