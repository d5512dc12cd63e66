//! A record of ten fields to bytes and back, with no network. Java's counterpart is `Employee`.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use hazelcast::Compact;
use hazelcast::serialization::Serializer;

use crate::worker;
use crate::workload::Workload;

#[derive(Clone, Compact)]
#[compact(type_name = "employee", rename_all = "camelCase")]
pub(crate) struct Employee {
    id: i64,
    name: String,
    email: String,
    age: i32,
    salary: f64,
    active: bool,
    level: i16,
    rating: f32,
    hired: i64,
    desk_id: Option<i64>,
}

pub(crate) fn ada(id: i64) -> Employee {
    let (name, email) = ("Ada Lovelace".into(), "ada@example.com".into());
    let (age, level, hired, desk_id) = (36, 4, 1_700_000_000, Some(12));
    Employee {
        id,
        name,
        email,
        age,
        salary: 91_000.5,
        active: true,
        level,
        rating: 4.5,
        hired,
        desk_id,
    }
}

/// Makes a new `Data` each time, as Java's `toData` does.
pub(super) fn encode(workload: &Workload) -> Result<()> {
    let (serializer, ada) = (Serializer::default(), ada(7));
    batched(workload, || serializer.serialize(black_box(&ada)))
}

pub(super) fn decode(workload: &Workload) -> Result<()> {
    let serializer = Serializer::default();
    let data = serializer.serialize(&ada(7))?;
    batched(workload, || serializer.deserialize::<Employee>(black_box(&data)))
}

/// The steps of a batch share one look at the clock.
fn batched<T>(workload: &Workload, step: impl Fn() -> hazelcast::Result<T>) -> Result<()> {
    worker::serve(|time, _| {
        let (started, mut done) = (Instant::now(), 0);
        while started.elapsed() < time {
            for _ in 0..workload.batch {
                black_box(&step()).as_ref().map_err(Clone::clone)?;
            }
            done += 1;
        }
        Ok(vec![done])
    })
}
