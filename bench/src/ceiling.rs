//! The most that a member can give: prebuilt requests on a raw socket, replies only counted.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::worker;
use crate::workload::{Operation, Workload};

const UNFRAGMENTED: u16 = 0xc000;
const FINAL: u16 = 0x2000;
const BEGIN: u16 = 0x1000;
const END: u16 = 0x0800;
const NULL: u16 = 0x0400;
const PARTITIONS: i32 = 271;

pub(crate) fn serve(address: &str, workload: &Workload) -> Result<()> {
    let mut link = Link {
        socket: TcpStream::connect(address)?,
        buffer: vec![0; 256 * 1024],
        filled: 0,
        skip: 0,
        last: false,
    };
    link.socket.set_nodelay(true)?;
    link.socket.write_all(&[b"CP2", &authentication()[..]].concat())?;
    while link.count_replies()? == 0 {}

    let requests: Vec<_> = (0..workload.keys).map(|key| map_request(workload, key)).collect();
    let mut requests = requests.iter().cycle();
    let mut batch = Vec::new();
    worker::serve(|time: Duration, _| {
        let (end, mut in_flight, mut done) = (Instant::now() + time, 0, 0);
        while Instant::now() < end {
            batch.clear();
            requests
                .by_ref()
                .take(workload.in_flight - in_flight)
                .for_each(|request| batch.extend_from_slice(request));
            link.socket.write_all(&batch)?;
            let replies = link.count_replies()?;
            in_flight = workload.in_flight - replies;
            done += replies;
        }
        done += in_flight;
        while in_flight > 0 {
            in_flight -= link.count_replies()?;
        }
        Ok(vec![done as u64])
    })
}

struct Link {
    socket: TcpStream,
    buffer: Vec<u8>,
    filled: usize,
    /// What is left of the frame being passed over, and whether it ends a reply.
    skip: usize,
    last: bool,
}

impl Link {
    /// Reads once, and tells how many replies that finished.
    fn count_replies(&mut self) -> Result<usize> {
        let read = self.socket.read(&mut self.buffer[self.filled..])?;
        ensure!(read > 0, "the member closed the connection");
        let (mut rest, mut replies) = (&self.buffer[..self.filled + read], 0);
        loop {
            if self.skip == 0 {
                let Some(&[a, b, c, d, low, high]) = rest.first_chunk() else { break };
                let flags = u16::from_le_bytes([low, high]);
                let is_exception = flags & UNFRAGMENTED != 0 && rest.get(6..10) == Some(&[0; 4]);
                ensure!(!is_exception, "the member answered with an exception");
                (self.skip, self.last) =
                    (u32::from_le_bytes([a, b, c, d]) as usize, flags & FINAL != 0);
            }
            let passed = self.skip.min(rest.len());
            (rest, self.skip) = (&rest[passed..], self.skip - passed);
            if self.skip > 0 {
                break;
            }
            replies += usize::from(self.last);
        }
        let end = self.filled + read;
        self.filled = rest.len();
        self.buffer.copy_within(end - self.filled..end, 0);
        Ok(replies)
    }
}

fn authentication() -> Vec<u8> {
    // The client's id (not null, then 16 bytes), the serialization version, routing, CP routing.
    let id = u128::from(std::process::id()).to_le_bytes();
    let fixed = [&[0][..], &id, &[1, 1, 0]].concat();
    let text = |text: &'static str| (0, text.as_bytes());
    let frames = [
        text("dev"),
        (NULL, &[]),
        (NULL, &[]),
        text("RAW"),
        text("1"),
        text("ceiling"),
        (BEGIN, &[]),
        (END, &[]),
    ];
    request(0x00_01_00, -1, &fixed, &frames)
}

fn map_request(workload: &Workload, key: i64) -> Vec<u8> {
    let partition =
        mur3::murmurhash3_x86_32(&key.to_be_bytes(), 0x0100_0193).cast_signed().abs() % PARTITIONS;
    let data =
        |type_id: i32, payload: &[u8]| [&[0; 4][..], &type_id.to_be_bytes(), payload].concat();
    let (name, key) = ((0, workload.name.as_bytes()), data(-8, &key.to_be_bytes()));
    if workload.operation == Operation::Get {
        return request(0x01_02_00, partition, &[0; 8], &[name, (0, &key)]);
    }
    let length = workload.value_size as u32;
    let value = data(-11, &[&length.to_be_bytes(), workload.value().as_bytes()].concat());
    let thread_and_ttl = [0i64.to_le_bytes(), (-1i64).to_le_bytes()].concat();
    request(0x01_0f_00, partition, &thread_and_ttl, &[name, (0, &key), (0, &value)])
}

fn request(message_type: i32, partition: i32, fixed: &[u8], rest: &[(u16, &[u8])]) -> Vec<u8> {
    let first =
        [&message_type.to_le_bytes()[..], &1i64.to_le_bytes(), &partition.to_le_bytes(), fixed]
            .concat();
    let mut bytes = Vec::new();
    for (index, (flags, content)) in [(UNFRAGMENTED, &first[..])].iter().chain(rest).enumerate() {
        let flags = if index == rest.len() { flags | FINAL } else { *flags };
        bytes.extend((content.len() as u32 + 6).to_le_bytes());
        bytes.extend(flags.to_le_bytes());
        bytes.extend(*content);
    }
    bytes
}
