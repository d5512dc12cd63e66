//! A job's metrics, from the binary form that observe/metrics_blob.rs writes for the client's own.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::SystemTime;

use bytes::{Buf, TryGetError};
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use super::epoch_millis;
use crate::cluster::Incoming;
use crate::error::{Error, Result};
use crate::serialization::ArrayList;
use crate::{Data, Identified};

const VERSION: u16 = 1;
const NO_WORD: i32 = -1;
/// What the metrics of one job may take once they are decompressed.
const MAX_BYTES: usize = 64 << 20;

/// One value of one of a job's metrics.
///
/// ```no_run
/// async fn items_received(job: &hazelcast::jet::Job, vertex: &str) -> hazelcast::Result<i64> {
///     let metrics = job.metrics().await?;
///     let counts = metrics.iter().filter(|it| it.name() == "receivedCount");
///     Ok(counts.filter(|it| it.tag("vertex") == Some(vertex)).map(|it| it.value()).sum())
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(alias = "JobMetrics")]
pub struct Measurement {
    name: Arc<str>,
    value: i64,
    timestamp: SystemTime,
    tags: Vec<(Arc<str>, Arc<str>)>,
}

impl Measurement {
    /// The metric's name, such as `emittedCount`.
    #[doc(alias = "metric")]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value. As in Java, a fraction is cut off.
    pub fn value(&self) -> i64 {
        self.value
    }

    /// When it was measured, by that member's clock.
    pub fn timestamp(&self) -> SystemTime {
        self.timestamp
    }

    /// The value of a tag that says what was measured, such as `vertex`, `proc` or `member`.
    pub fn tag(&self, name: &str) -> Option<&str> {
        self.tags().filter(|(tag, _)| *tag == name).map(|(_, value)| value).last()
    }

    /// The names and values of all its tags.
    pub fn tags(&self) -> impl Iterator<Item = (&str, &str)> {
        self.tags.iter().map(|(name, value)| (&**name, &**value))
    }

    pub(crate) fn read_all(values: Incoming<'_>, list: &Data) -> Result<Vec<Self>> {
        let mut reader = BlobReader { budget: MAX_BYTES, measurements: Vec::new() };
        for RawMetrics { blob, timestamp } in values.value::<ArrayList<_>>(list)? {
            let read = blob.map_or(Ok(()), |blob| reader.read(&blob, epoch_millis(timestamp)));
            read.map_err(|Unreadable(why)| {
                Error::protocol(format_args!("cannot read a job's metrics: {why}"))
            })?;
        }
        Ok(reader.measurements)
    }
}

/// Java's `RawJobMetrics`, which has one member's.
#[derive(Identified)]
#[identified(factory_id = -10003, class_id = 1)]
struct RawMetrics {
    blob: Option<Vec<u8>>,
    timestamp: i64,
}

#[derive(Debug, PartialEq)]
struct Unreadable(&'static str);

const TRUNCATED: Unreadable = Unreadable("they end early");
const TOO_LARGE: Unreadable = Unreadable("they are corrupt, or larger than 64 MiB");

impl From<TryGetError> for Unreadable {
    fn from(_: TryGetError) -> Self {
        TRUNCATED
    }
}

type Dictionary = HashMap<i32, Arc<str>>;

struct BlobReader {
    budget: usize,
    measurements: Vec<Measurement>,
}

impl BlobReader {
    fn read(&mut self, mut blob: &[u8], timestamp: SystemTime) -> Result<(), Unreadable> {
        if blob.try_get_u16()? != VERSION {
            return Err(Unreadable("their format is of a later version"));
        }
        let length = blob.try_get_u32()? as usize;
        let dictionary = self.read_dictionary(blob.split_off(..length).ok_or(TRUNCATED)?)?;
        let count = blob.try_get_u32()?;
        let metrics = self.inflate(blob)?;
        let mut input = metrics.as_slice();
        let word = |input: &mut &[u8]| match input.try_get_i32()? {
            NO_WORD => Ok(None),
            id => dictionary.get(&id).cloned().map(Some).ok_or(Unreadable("a word is missing")),
        };

        // Each bit of a metric's mask says that one of these is as in the metric before.
        let mut words = [const { None }; 4];
        let mut bytes = [0; 3];
        for _ in 0..count {
            let mask = input.try_get_u8()?;
            let mut is_new = (0..).map(|bit| mask & (1 << bit) == 0);
            for (slot, _) in words.iter_mut().zip(&mut is_new).filter(|(_, is_new)| *is_new) {
                *slot = word(&mut input)?;
            }
            for (slot, _) in bytes.iter_mut().zip(&mut is_new).filter(|(_, is_new)| *is_new) {
                *slot = input.try_get_u8()?;
            }
            let [_prefix, name, discriminator, discriminator_value] = words.clone();
            let [_unit, _excluded_targets, tag_count] = bytes;

            let mut tags = Vec::new();
            for _ in 0..tag_count {
                tags.extend(word(&mut input)?.zip(word(&mut input)?));
            }
            tags.extend(discriminator.zip(discriminator_value));
            let value = match input.try_get_u8()? {
                0 => input.try_get_i64()?,
                1 => input.try_get_f64()? as i64,
                _ => return Err(Unreadable("a value is of an unknown type")),
            };
            let name = name.ok_or(Unreadable("one has no name"))?;
            self.measurements.push(Measurement { name, value, timestamp, tags });
        }
        Ok(())
    }

    /// Each word starts with some UTF-16 units of the word before.
    fn read_dictionary(&mut self, compressed: &[u8]) -> Result<Dictionary, Unreadable> {
        let inflated = self.inflate(compressed)?;
        let (mut input, mut dictionary, mut units) = (&*inflated, Dictionary::new(), Vec::new());
        for _ in 0..input.try_get_u32()? {
            let id = input.try_get_i32()?;
            units.truncate(input.try_get_u8()?.into());
            for _ in 0..input.try_get_u8()? {
                units.push(input.try_get_u16()?);
            }
            self.budget = self.budget.checked_sub(units.len()).ok_or(TOO_LARGE)?;
            dictionary.insert(id, String::from_utf16_lossy(&units).into());
        }
        Ok(dictionary)
    }

    fn inflate(&mut self, compressed: &[u8]) -> Result<Vec<u8>, Unreadable> {
        let bytes =
            decompress_to_vec_zlib_with_limit(compressed, self.budget).or(Err(TOO_LARGE))?;
        self.budget -= bytes.len();
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use miniz_oxide::deflate::compress_to_vec_zlib;

    use super::*;

    /// The words "ab" and "ac".
    const WORDS: &[u8] = b"\0\0\0\x02\0\0\0\0\0\x02\0a\0b\0\0\0\x01\x01\x01\0c";

    fn blob(count: u32, metrics: &[u8]) -> Vec<u8> {
        let (words, metrics) = (compress_to_vec_zlib(WORDS, 1), compress_to_vec_zlib(metrics, 1));
        let length = (words.len() as u32).to_be_bytes();
        [&[0, 1][..], &length, &words, &count.to_be_bytes(), &metrics].concat()
    }

    /// A metric with the word `name`, the discriminator ab=ac, no other tag, and a `double`.
    fn metric(name: i32) -> Vec<u8> {
        let words = [NO_WORD, name, 0, 1].map(i32::to_be_bytes).concat();
        [&[0][..], &words, &[4, 0, 0, 1], &2.9_f64.to_be_bytes()].concat()
    }

    fn read(blob: &[u8], budget: usize) -> Result<Vec<Measurement>, Unreadable> {
        let mut reader = BlobReader { budget, measurements: Vec::new() };
        reader.read(blob, SystemTime::UNIX_EPOCH).map(|()| reader.measurements)
    }

    #[time_limit::test]
    fn a_double_is_cut_and_a_discriminator_is_a_tag() {
        let [only] = &read(&blob(1, &metric(1)), MAX_BYTES).unwrap()[..] else { panic!() };
        assert_eq!((only.name(), only.value(), only.tag("ab")), ("ac", 2, Some("ac")));
    }

    #[time_limit::test]
    fn corrupt_or_oversized_metrics_are_refused() {
        let good = blob(1, &metric(1));
        assert!((0..good.len()).all(|length| read(&good[..length], MAX_BYTES).is_err()));
        assert_eq!(read(&blob(u32::MAX, &metric(1)), MAX_BYTES), Err(TRUNCATED));
        assert_eq!(read(&blob(1, &metric(2)), MAX_BYTES), Err(Unreadable("a word is missing")));
        assert_eq!(read(&blob(1, &vec![0; 100_000]), 10_000), Err(TOO_LARGE));
    }
}
