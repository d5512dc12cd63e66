use std::io::{Read, Write};
use std::net::TcpStream;

use hazelcast_testkit::wire::Frame;
use hazelcast_testkit::{Peer, Proxy, Result, Scalar, ScriptedMember, json};

use crate::assert_fails;

const BEGIN: u16 = 1 << 15;
const END: u16 = 1 << 14;
const FINAL: u16 = 1 << 13;

const BACKUP_LISTENER: i32 = 0x00_0F_00;
const MAP_GET: i32 = 0x01_02_00;
const MAP_SIZE: i32 = 0x01_2A_00;

#[time_limit::test]
fn the_java_client_takes_a_script_for_a_member() -> Result<()> {
    let member = ScriptedMember::start(|request| {
        vec![match request.message_type() {
            BACKUP_LISTENER => request.reply(&[0; 17], []),
            MAP_GET => request.reply(&[], [Frame::new(request.frames[2].content.clone())]),
            MAP_SIZE => request.error(61, "java.lang.UnsupportedOperationException", "no size"),
            _ => request.reply(&[], []),
        }]
    })?;
    let peer = Peer::connect(member.address())?;
    let key = Scalar::from("echo");
    assert_eq!(peer.call("Maps.get", json!(["any", key]))?, json!(key));
    assert_fails(peer.call("Maps.size", json!(["any"])), "UnsupportedOperationException: no size");
    Ok(())
}

/// A client that has sent one request through `proxy`, and reads the raw answer.
fn raw_client(proxy: &Proxy) -> TcpStream {
    let mut client = TcpStream::connect(proxy.address()).unwrap();
    let flags = (BEGIN | END | FINAL).to_le_bytes();
    let request = [b"CP2", &22_i32.to_le_bytes()[..], &flags, &MAP_GET.to_le_bytes(), &[0; 12]];
    client.write_all(&request.concat()).unwrap();
    client
}

#[time_limit::test]
fn a_message_arrives_whole_before_the_cut_after_it() -> Result<()> {
    let member = ScriptedMember::start(|request| vec![request.reply(b"last", []); 2])?;
    let proxy = Proxy::start(member.address())?;
    let _rule = proxy.replies().cut_after();
    let mut received = Vec::new();
    raw_client(&proxy).read_to_end(&mut received).unwrap();
    assert_eq!((received.len(), received.ends_with(b"last")), (usize::from(received[0]), true));
    Ok(())
}

#[time_limit::test]
fn interleaved_fragments_of_two_messages_alternate() -> Result<()> {
    let member = ScriptedMember::start(|request| vec![request.reply(&[], [Frame::NULL]); 2])?;
    let proxy = Proxy::start(member.address())?;
    let _rule = proxy.replies().interleave();
    let mut client = raw_client(&proxy);
    let mut frame = || {
        let mut header = [0; 6];
        client.read_exact(&mut header).unwrap();
        let mut content = vec![0; usize::from(header[0]) - header.len()];
        client.read_exact(&mut content).unwrap();
        (u16::from_le_bytes([header[4], header[5]]), content)
    };
    let fragments = [(); 4].map(|()| {
        let ((flags, id), _payload) = (frame(), frame());
        (flags, id[0])
    });
    assert_eq!(fragments, [(BEGIN, 1), (BEGIN, 2), (END, 1), (END, 2)]);
    Ok(())
}
