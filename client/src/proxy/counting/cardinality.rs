//! The hash by which a [`CardinalityEstimator`] counts an item.

use crate::error::Result;
use crate::proxy::exports::root::CardinalityEstimator;
use crate::serialization::ToData;

impl<T> CardinalityEstimator<T> {
    pub(crate) fn hash_of(&self, item: &(impl ToData + ?Sized)) -> Result<i64> {
        Ok(hash64(self.object.cluster.serialize(item)?.data().payload()).cast_signed())
    }
}

/// Java's `Data.hash64`. It is an early draft of MurmurHash3, which no crate has.
fn hash64(bytes: &[u8]) -> u64 {
    const SEED: u64 = 0x0100_0193;
    let (mut h1, mut h2) = (0x9368_e53c_2f6a_f274 ^ SEED, 0x586d_cd20_8f7c_d3fd ^ SEED);
    let (mut c1, mut c2) = (0x87c3_7b91_1142_53d5_u64, 0x4cf5_ad43_2745_937f_u64);
    for block in bytes.chunks(16) {
        let mut words = [0_u64; 2];
        for (at, &byte) in block.iter().enumerate() {
            // Java's bytes are signed, which shows in a last block that is not whole.
            let wide = if block.len() == 16 { byte.into() } else { i64::from(byte.cast_signed()) };
            words[at / 8] ^= wide.cast_unsigned() << (at % 8 * 8);
        }
        h1 = (h1 ^ words[0].wrapping_mul(c1).rotate_left(23).wrapping_mul(c2)).wrapping_add(h2);
        h2 = h2.rotate_left(41) ^ words[1].wrapping_mul(c2).rotate_left(23).wrapping_mul(c1);
        h2 = h2.wrapping_add(h1);
        h1 = h1.wrapping_mul(3).wrapping_add(0x52dc_e729);
        h2 = h2.wrapping_mul(3).wrapping_add(0x3849_5ab5);
        c1 = c1.wrapping_mul(5).wrapping_add(0x7b7d_159c);
        c2 = c2.wrapping_mul(5).wrapping_add(0x6bce_6396);
    }
    h2 ^= bytes.len() as u64;
    h1 = h1.wrapping_add(h2);
    avalanche(h1).wrapping_add(avalanche(h2.wrapping_add(h1)))
}

fn avalanche(hash: u64) -> u64 {
    let fold = |hash: u64| hash ^ (hash >> 33);
    fold(fold(fold(hash).wrapping_mul(0xff51_afd7_ed55_8ccd)).wrapping_mul(0xc4ce_b9fe_1a85_ec53))
}
