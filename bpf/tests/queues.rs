//! Queues and stacks.

use std::os::fd::AsFd;

use aya::maps::{Map, MapData, Queue};
use aya_obj::generated::{BPF_F_RDONLY, BPF_F_WRONLY};
use hazelcast_bpf::ErrorKind::{
    AccessMode, Frozen, Full, InvalidArgument, Serialization, Unsupported, WrongSize,
};
use hazelcast_bpf::conversion::native_endian;
use hazelcast_bpf::{ConvQueue, Definition, KernelMap, KernelQueue, MapType, RawMap, RawQueue};

use crate::opening::Pins;
use crate::support::*;

fn of_three(map_type: MapType, flags: u32) -> ConvQueue<u64> {
    let definition = Definition::new(map_type, 0, 8, 3).with_flags(flags);
    RawQueue::create(&definition).unwrap().converted(native_endian())
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn values_come_out_in_the_order_of_the_type_and_force_drops_the_oldest() {
    for (map_type, expected) in [(MapType::Queue, [2, 3, 5]), (MapType::Stack, [5, 3, 2])] {
        let queue = of_three(map_type, 0);
        assert_eq!((queue.peek().unwrap(), queue.pop().unwrap()), (None, None));
        queue.force_push(&1).unwrap();
        queue.push(&2).unwrap();
        queue.stored().push(&3_u64.to_ne_bytes()).unwrap();
        fails(queue.push(&4), Full, "cannot push to");
        queue.force_push(&5).unwrap();
        assert_eq!(queue.peek().unwrap(), Some(expected[0]));
        assert_eq!(all(std::iter::from_fn(|| queue.pop().transpose())), expected);
    }
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn every_way_of_opening_leaves_the_values_and_aya_shares_them() {
    let (pins, queue) = (Pins::mount(), of_three(MapType::Queue, 0));
    (1..=3).for_each(|value| queue.push(&value).unwrap());
    let (raw, path) = (queue.stored(), pins.path("queue"));
    raw.pin(&path).unwrap();
    let fd = raw.as_fd().try_clone_to_owned().unwrap();
    let opened = [RawQueue::from_fd(fd), RawQueue::from_id(raw.id()), RawQueue::from_pin(&path)];
    for (other, value) in opened.map(Result::unwrap).iter().zip(1_u64..) {
        assert_eq!(other.definition(), &Definition::new(MapType::Queue, 0, 8, 3));
        assert_eq!(other.pop().unwrap(), Some(value.to_ne_bytes().into()));
    }
    let mut theirs =
        Queue::<_, u64>::try_from(Map::Queue(MapData::from_pin(&path).unwrap())).unwrap();
    theirs.push(7, 0).unwrap();
    queue.push(&8).unwrap();
    assert_eq!((queue.pop().unwrap(), theirs.pop(0).unwrap()), (Some(7), 8));

    fails(RawMap::from_pin(&path), Unsupported, "open it as a RawQueue");
    fails(RawMap::create(raw.definition()), Unsupported, "open it as a RawQueue");
    let hash = empty(MapType::Hash, 1);
    fails(RawQueue::from_id(hash.stored().id()), Unsupported, "open it as a RawMap");
}

#[time_limit::test]
#[ignore = "needs the privilege to create eBPF maps"]
fn refusals_name_their_cause() {
    let stack = of_three(MapType::Stack, 0);
    stack.push(&1).unwrap();
    fails(stack.stored().push(&[0; 9]), WrongSize, "8 bytes, not 9");
    fails(stack.stored().converted(native_endian::<u32>()).peek(), Serialization, "takes 4 bytes");
    stack.freeze().unwrap();
    fails(stack.push(&2), Frozen, "cannot push to");
    fails(stack.pop(), Frozen, "cannot pop from");
    assert_eq!(stack.peek().unwrap(), Some(1));

    let [read_only, write_only] =
        [BPF_F_RDONLY, BPF_F_WRONLY].map(|flags| of_three(MapType::Queue, flags));
    fails(read_only.push(&1), AccessMode, "read-only");
    fails(read_only.pop(), AccessMode, "read-only");
    write_only.push(&1).unwrap();
    fails(write_only.peek(), AccessMode, "write-only");
    fails(write_only.pop(), AccessMode, "write-only");
}

#[time_limit::test]
fn a_key_size_is_refused() {
    fails(
        RawQueue::create(&Definition::new(MapType::Queue, 4, 8, 1)),
        InvalidArgument,
        "must be 0, not 4",
    );
}
