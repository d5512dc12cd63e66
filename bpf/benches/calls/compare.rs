//! The ways to get, set and delete the same entries, timed in turns.

use std::hint::black_box;
use std::os::fd::{AsFd, AsRawFd};
use std::time::Instant;

use aya_obj::generated::bpf_cmd::{self, *};
use hazelcast_bpf::{Definition, KernelMap, MapType, RawMap, conversion};

use crate::bare;

const ENTRIES: u32 = 100_000;
const ROUNDS: usize = 31;
const WAYS: [&str; 5] =
    ["Bare system call", "`RawMap`", "`ConvMap`", "`RawMap`, batch", "`ConvMap`, batch"];

#[allow(unsafe_code)]
#[inline]
fn call(command: bpf_cmd, fd: u32, key: u32, value: Option<u64>) {
    let mut value = value;
    let value_at = value.as_mut().map_or(0, |value| std::ptr::from_mut(value) as u64);
    let attr = [bare::pair(fd, 0), &raw const key as u64, value_at, 0];
    // SAFETY: the map has keys of 4 bytes and values of 8, and a delete takes no value.
    assert_eq!(unsafe { bare::bpf(command, attr) }, 0);
    black_box(value);
}

fn count<T>(batches: impl Iterator<Item = hazelcast_bpf::Result<Vec<T>>>) {
    let count: usize = batches.map(|batch| black_box(batch.unwrap()).len()).sum();
    assert_eq!(count, ENTRIES as usize);
}

fn each(call: impl FnMut(u32)) {
    (0..ENTRIES).for_each(call);
}

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

pub(crate) fn run() {
    let raw = RawMap::create(&Definition::new(MapType::Hash, 4, 8, ENTRIES as usize)).unwrap();
    let typed =
        raw.converted(conversion::native_endian::<u32>(), conversion::native_endian::<u64>());
    let (fd, all) = (raw.as_fd().as_raw_fd().cast_unsigned(), ENTRIES as usize);
    let (keys, value) = (|| (0..ENTRIES).map(u32::to_ne_bytes), 7_u64.to_ne_bytes());

    // For each way: set into an empty map, get, and delete.
    let ways: [[&dyn Fn(); 3]; 5] = [
        [
            &|| each(|key| call(BPF_MAP_UPDATE_ELEM, fd, key, Some(7))),
            &|| each(|key| call(BPF_MAP_LOOKUP_ELEM, fd, key, Some(0))),
            &|| each(|key| call(BPF_MAP_DELETE_ELEM, fd, key, None)),
        ],
        [
            &|| each(|key| raw.set(&key.to_ne_bytes(), &value).unwrap()),
            &|| each(|key| assert_eq!(*raw.get(&key.to_ne_bytes()).unwrap().unwrap(), value)),
            &|| each(|key| assert!(raw.delete(&key.to_ne_bytes()).unwrap())),
        ],
        [
            &|| each(|key| typed.set(&key, &7).unwrap()),
            &|| each(|key| assert_eq!(typed.get(&key).unwrap(), Some(7))),
            &|| each(|key| assert!(typed.delete(&key).unwrap())),
        ],
        [
            &|| raw.set_batch(keys().map(|key| (key, value))).unwrap(),
            &|| count(raw.get_batch(all)),
            &|| raw.delete_batch(keys()).unwrap(),
        ],
        [
            &|| typed.set_batch((0..ENTRIES).map(|key| (key, 7))).unwrap(),
            &|| count(typed.get_batch(all)),
            &|| typed.delete_batch(0..ENTRIES).unwrap(),
        ],
    ];
    let time = |work: &dyn Fn()| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64() * 1e9 / f64::from(ENTRIES)
    };
    let mut rounds = vec![[[0.0; 3]; 5]; ROUNDS];
    for round in &mut rounds {
        let mut order = [0, 1, 2, 3, 4];
        fastrand::shuffle(&mut order);
        order.into_iter().for_each(|way| round[way] = ways[way].map(time));
    }

    println!("| ns an entry (against bare) | set | get | delete |\n| --- | --- | --- | --- |");
    for (way, name) in WAYS.into_iter().enumerate() {
        let cells = [0, 1, 2].map(|call| {
            let nanoseconds = median(rounds.iter().map(|round| round[way][call]).collect());
            let ratio =
                median(rounds.iter().map(|round| round[way][call] / round[0][call]).collect());
            format!("{nanoseconds:.0} ({ratio:.2})")
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
