//! Sums, averages and the like, which the members work out without sending the entries.
//!
//! Each takes the path of an attribute, as [`attr`](crate::predicate::attr) does; `"this"` is the
//! whole value. Sums and averages fail on a null, and the typed ones on a wider type.
//!
//! ```no_run
//! # async fn run(staff: hazelcast::Map<i64, hazelcast::Value>) -> hazelcast::Result<()> {
//! use hazelcast::aggregator;
//!
//! let payroll: f64 = staff.aggregate(aggregator::double_sum("salary")).await?;
//! let oldest: Option<i32> = staff.aggregate(aggregator::max("age")).await?;
//! # Ok(()) }
//! ```

use bigdecimal::BigDecimal;
use bigdecimal::num_bigint::BigInt;

use super::operand::{Builtin, Field, Operand};
use super::result::{Entry, Read, expect_class, plain, typed_by_result};
use crate::cluster::Incoming;
use crate::error::Result;
use crate::protocol::Data;
use crate::serialization::{FromData, ObjectDataInput, ToData, Value};

const FACTORY: i32 = -29;
const DISTINCT_SET: i32 = 19;

typed_by_result! {
    /// Reduces entries to one `R`, in [`Map::aggregate`](crate::Map::aggregate).
    Aggregator
}

/// An `Aggregator` class of yours on the members, in any form that they can deserialize. If its
/// result can be null, make `R` an `Option`.
pub fn custom<R: FromData>(aggregator: impl ToData + Send + Sync + 'static) -> Aggregator<R> {
    Aggregator { object: Operand::new(aggregator), read: plain }
}

/// The number of entries.
pub fn count() -> Aggregator<i64> {
    builtin(4, None, [Field::Zero], plain)
}

/// Each line gives the class id, the state in which Java's aggregator starts, and its reader.
macro_rules! aggregators {
    ($($(#[$doc:meta])* $name:ident $(<$($parameter:ident),+>)? -> $result:ty = $class:literal $state:tt $read:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name $(<$($parameter: FromData),+>)? (path: impl Into<String>) -> Aggregator<$result> {
            builtin($class, Some(path.into()), $state, $read)
        }
    )*};
}

aggregators! {
    /// How many values the attribute has, nulls included. This counts the items of `tags[any]`.
    count_of -> i64 = 4 [Field::Zero] plain;
    /// The different values, in no order. Make `T` an `Option` if one can be null.
    distinct<T> -> Vec<T> = 5 [Field::Objects(Vec::new())] read_distinct;
    /// The least value that is not null.
    min<T> -> Option<T> = 15 [null()] plain;
    /// The greatest value that is not null.
    max<T> -> Option<T> = 14 [null()] plain;
    /// An entry in which the attribute is least.
    min_by<K, V> -> Option<(K, V)> = 18 [null(), null()] read_entry;
    /// An entry in which the attribute is greatest.
    max_by<K, V> -> Option<(K, V)> = 17 [null(), null()] read_entry;

    /// The sum of `i32`s.
    integer_sum -> i64 = 11 [Field::Zero] plain;
    /// The sum of `i64`s, which wraps around on overflow.
    long_sum -> i64 = 13 [Field::Zero] plain;
    /// The sum of `f64`s.
    double_sum -> f64 = 7 [Field::Zero] plain;
    /// The sum of numbers of any type, each cut to an `i64`.
    fixed_point_sum -> i64 = 8 [Field::Zero] plain;
    /// The sum of numbers of any type, each as an `f64`.
    floating_point_sum -> f64 = 9 [Field::Zero] plain;
    /// The sum of `BigInt`s.
    big_integer_sum -> BigInt = 3 [zero::<BigInt>()] plain;
    /// The sum of `BigDecimal`s.
    big_decimal_sum -> BigDecimal = 1 [zero::<BigDecimal>()] plain;

    /// The mean of `i32`s.
    integer_avg -> Option<f64> = 10 [Field::Zero, Field::Zero] plain;
    /// The mean of `i64`s.
    long_avg -> Option<f64> = 12 [Field::Zero, Field::Zero] plain;
    /// The mean of `f64`s.
    double_avg -> Option<f64> = 6 [Field::Zero, Field::Zero] plain;
    /// The mean of numbers of any type.
    number_avg -> Option<f64> = 16 [Field::Zero, Field::Zero] plain;
    /// The exact mean of `BigInt`s. The members fail if its decimals never end.
    big_integer_avg -> Option<BigDecimal> = 2 [zero::<BigInt>(), Field::Zero] plain;
    /// The exact mean of `BigDecimal`s. The members fail if its decimals never end.
    big_decimal_avg -> Option<BigDecimal> = 0 [zero::<BigDecimal>(), Field::Zero] plain;
}

fn builtin<R>(
    class: i32,
    path: Option<String>,
    state: impl IntoIterator<Item = Field>,
    read: Read<R>,
) -> Aggregator<R> {
    let fields = [Field::Text(path.clone())].into_iter().chain(state).collect();
    Aggregator {
        object: Builtin { factory: FACTORY, class, fields }.into_operand(path.iter()),
        read,
    }
}

fn null() -> Field {
    Field::Object(Value::Null.into())
}

fn zero<T: Default + Into<Value>>() -> Field {
    Field::Object(T::default().into().into())
}

fn read_entry<K: FromData, V: FromData>(
    data: &Data,
    values: Incoming<'_>,
) -> Result<Option<(K, V)>> {
    Ok(values.value::<Option<Entry<K, V>>>(data)?.map(|entry| entry.0))
}

fn read_distinct<T: FromData>(data: &Data, values: Incoming<'_>) -> Result<Vec<T>> {
    values.value::<Distinct<T>>(data).map(|distinct| distinct.0)
}

struct Distinct<T>(Vec<T>);

impl<T: FromData> FromData for Distinct<T> {
    fn read_payload(type_id: i32, input: &mut ObjectDataInput<'_>) -> Result<Self> {
        expect_class(input, type_id, (FACTORY, DISTINCT_SET), "a set of distinct values")?;
        let count: i32 = input.read()?;
        (0..count).map(|_| input.read_object()).collect::<Result<_>>().map(Self)
    }
}
