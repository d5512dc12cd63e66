//! Seeded random tests: values survive a round trip, and damaged bytes never cause a panic.

use std::collections::BTreeMap;
use std::fmt::Debug;

use fastrand::Rng;
use hazelcast::serialization::bigdecimal::BigDecimal;
use hazelcast::serialization::bigdecimal::num_bigint::BigInt;
use hazelcast::serialization::jiff::civil::Time;
use hazelcast::serialization::jiff::tz::Offset;
use hazelcast::serialization::uuid::Uuid;
use hazelcast::serialization::{ArrayList, LocalDate, LocalDateTime, OffsetDateTime, Serializer};
use hazelcast::{Compact, Data, ErrorKind, FromData, Identified, Json, Portable, ToData, Value};

use super::samples::{self, sample};
use super::types::{BYTE_ORDERS, config};
use super::{raw, serialize};

trait Random {
    fn random(rng: &mut Rng) -> Self;
}

fn any<T: Random>(rng: &mut Rng) -> T {
    T::random(rng)
}

macro_rules! random {
    ($($type:ty $(where $parameter:ident)?: |$rng:ident| $value:expr;)*) => {$(
        impl$(<$parameter: Random>)? Random for $type {
            fn random($rng: &mut Rng) -> Self {
                $value
            }
        }
    )*};
}

random! {
    bool: |rng| rng.bool();
    u8: |rng| rng.u8(..);
    i16: |rng| rng.i16(..);
    i32: |rng| rng.i32(..);
    i64: |rng| rng.i64(..);
    f64: |rng| Some(f64::from_bits(rng.u64(..))).filter(|number| !number.is_nan()).unwrap_or_default();
    // Now and then long enough to widen the offsets.
    String: |rng| (0..rng.usize(..8)).map(|_| rng.char(..)).collect::<String>().repeat(1 << (rng.u8(..40) / 38 * rng.u8(..13)));
    BigDecimal: |rng| BigDecimal::new(BigInt::from_signed_bytes_be(&any::<Vec<u8>>(rng)), rng.i32(..).into());
    Time: |rng| Time::constant(rng.i8(0..24), rng.i8(0..60), rng.i8(0..60), rng.i32(0..1_000_000_000));
    OffsetDateTime: |rng| {
        let date = LocalDate::new(rng.i16(..).into(), rng.i8(1..=12), rng.i8(1..=28)).unwrap();
        let offset = Offset::from_seconds(rng.i32(-64_800..=64_800)).unwrap();
        Self::new(LocalDateTime::new(date, any(rng)), offset).unwrap()
    };
    Option<T> where T: |rng| rng.bool().then(|| any(rng));
    Vec<T> where T: |rng| (0..rng.usize(..20)).map(|_| any(rng)).collect();
}

macro_rules! random_struct {
    ($(#[$attribute:meta])* $name:ident { $($field:ident: $type:ty),* } $($nested:ident)?) => {
        $(#[$attribute])*
        #[derive(Debug, PartialEq)]
        struct $name {
            $($field: $type,)*
            $($nested: Vec<$name>,)?
        }

        random!($name: |rng| Self {
            $($field: any(rng),)*
            $($nested: (0..rng.usize(..5) / 3 * rng.usize(1..3)).map(|_| any(rng)).collect(),)?
        };);
    };
}

random_struct!(#[derive(Compact)] RandomCompact {
    a: bool, b: String, c: i16, d: Option<f64>, e: i64, f: Vec<bool>, g: Vec<Option<String>>, h: Option<BigDecimal>,
    i: Vec<Option<i32>>, j: OffsetDateTime, k: bool, l: Option<Vec<u8>>
} nested);
random_struct!(#[derive(Portable)] #[portable(factory_id = 7, class_id = 1)] RandomPortable {
    a: bool, b: Option<String>, c: f64, d: Vec<BigDecimal>, e: Option<Vec<OffsetDateTime>>, f: Option<Time>,
    g: Option<Vec<i16>>
} nested);
random_struct!(#[derive(Identified)] #[identified(factory_id = 7, class_id = 1)] RandomIdentified {
    a: u8, b: Option<String>, c: Vec<f64>, d: Option<Vec<Option<String>>>, e: i64
});

#[track_caller]
fn assert_round_trip<T: ToData + FromData + PartialEq + Debug>(
    serializer: &Serializer,
    seed: u64,
    value: &T,
) {
    let data = serializer.serialize(value).unwrap();
    assert_eq!(&serializer.deserialize::<T>(&data).unwrap(), value, "seed {seed}");
    let untyped: Value = serializer.deserialize(&data).unwrap();
    assert_eq!(serializer.serialize(&untyped).unwrap(), data, "seed {seed}");
}

#[time_limit::test]
fn random_values_survive_a_round_trip_typed_and_untyped() {
    for order in BYTE_ORDERS {
        let serializer = Serializer::new(config(order)).unwrap();
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            assert_round_trip(&serializer, seed, &any::<RandomCompact>(rng));
            assert_round_trip(&serializer, seed, &any::<RandomPortable>(rng));
            assert_round_trip(&serializer, seed, &any::<RandomIdentified>(rng));
            let mixed = (
                any::<Vec<i64>>(rng)
                    .into_iter()
                    .zip(any::<Vec<Option<String>>>(rng))
                    .collect::<BTreeMap<_, _>>(),
                ArrayList(vec![any::<RandomPortable>(rng)]),
                any::<RandomCompact>(rng),
                (any::<BigDecimal>(rng), any::<OffsetDateTime>(rng), Uuid::from_u128(rng.u128(..))),
                Json(any::<Vec<String>>(rng)),
            );
            assert_round_trip(&serializer, seed, &mixed);
        }
    }
}

fn corrupt(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(4..bytes.len());
    match rng.u8(..5) {
        0 => bytes.truncate(at.max(8)),
        1 => bytes[at] ^= 1 << rng.u8(..8),
        2 => bytes[at] = rng.u8(..),
        3 => bytes.insert(at, rng.u8(..)),
        _ => {
            let number = [i32::MAX, i32::MIN, -1, 0, rng.i32(-60..300)][rng.usize(..5)];
            bytes[at..].iter_mut().zip(number.to_be_bytes()).for_each(|(byte, new)| *byte = new);
        }
    }
}

/// `new Integer[] {1}` in Java's own serialization.
const JAVA_SERIALIZED: &[u8] = b"\xac\xed\0\x05ur\0\x14[Ljava.lang.Integer;serialid\x02\0\0xp\0\0\0\x01\
    sr\0\x11java.lang.Integerserialid\x02\0\x01I\0\x05valuexr\0\x10java.lang.Numberserialid\x02\0\0xp\0\0\0\x01";

#[time_limit::test]
fn corrupt_bytes_give_a_value_or_an_error() {
    let mut samples = samples::all();
    samples.push(sample("java", (raw(-100, JAVA_SERIALIZED), 1)));
    samples.retain(|sample| {
        sample.name.ends_with("serializer") || serialize(sample).payload().len() < 10_000
    });
    for order in BYTE_ORDERS {
        let serializer = Serializer::new(config(order)).unwrap();
        let (rng, mut refused) = (&mut Rng::with_seed(1), 0);
        for sample in &samples {
            let data = serializer.serialize(sample).unwrap();
            assert!((sample.reads_back)(&serializer, &data).unwrap(), "{}", sample.name);
            for _ in 0..100 + 2 * data.payload().len() {
                let mut bytes = data.as_bytes().to_vec();
                (0..rng.u8(1..4)).for_each(|_| corrupt(&mut bytes, rng));
                let damaged = Data::from_bytes(bytes).unwrap();
                let typed = (sample.reads_back)(&serializer, &damaged).map(drop);
                let untyped = serializer.deserialize(&damaged).and_then(|value: Value| {
                    std::hint::black_box(value.to_string());
                    serializer.serialize(&(value,)).map(drop)
                });
                for error in [typed.err(), untyped.err()].into_iter().flatten() {
                    assert_eq!(
                        error.kind(),
                        ErrorKind::Serialization,
                        "{}: {error:?}",
                        sample.name
                    );
                    refused += 1;
                }
            }
        }
        assert!(refused > samples.len() * 50, "only {refused} were refused");
    }
}
