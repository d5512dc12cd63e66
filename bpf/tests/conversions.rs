//! The bytes of the ready conversions.

use std::fmt::Debug;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use hazelcast_bpf::conversion::*;
use hazelcast_bpf::{Conversion, RawBytes};

#[track_caller]
fn check<T: PartialEq + Debug>(conversion: Conversion<T, RawBytes>, item: T, bytes: &[u8]) {
    assert_eq!(&*conversion.format(&item).unwrap(), bytes);
    assert_eq!(conversion.parse(bytes.into()).unwrap(), item);
    for other in [&bytes[1..], &[bytes, &[0]].concat()] {
        let error = conversion.parse(other.into()).unwrap_err().to_string();
        assert!(error.contains("but the map holds"), "{error}");
    }
}

#[time_limit::test]
fn integers_and_arrays_have_their_bytes() {
    check(big_endian(), 443_u16, &[1, 187]);
    check(big_endian(), -2_i32, &[255, 255, 255, 254]);
    check(native_endian(), 7_u8, &[7]);
    check(native_endian(), -9_i128, &(-9_i128).to_ne_bytes());
    check(byte_array(), [5; 40], &[5; 40]);
}

#[time_limit::test]
fn addresses_are_in_network_order() {
    let (v4, v6) = (Ipv4Addr::new(192, 0, 2, 1), Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 1));
    let v6_bytes = [0x20, 1, 0xd, 0xb8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1];
    check(ipv4(), v4, &[192, 0, 2, 1]);
    check(ipv6(), v6, &v6_bytes);
    check(ip(), IpAddr::V6(v6), &v6_bytes);
    check(ip(), IpAddr::V4(v4), &[0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 192, 0, 2, 1]);
    check(prefix(ipv4()), (v4, 32), &[32_u32.to_ne_bytes(), [192, 0, 2, 1]].concat());
    assert!(
        prefix(ipv4()).format(&(v4, 33)).unwrap_err().to_string().contains("33 bits is longer")
    );
}

#[time_limit::test]
fn an_ipv4_prefix_keeps_its_meaning_among_ipv6_ones() {
    let (v4, v6) = (Ipv4Addr::new(10, 0, 0, 0), Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0));
    let key = |bits: u32, address: Ipv6Addr| [&bits.to_ne_bytes()[..], &address.octets()].concat();
    check(ip_prefix(), (v4.into(), 8), &key(104, v4.to_ipv6_mapped()));
    check(ip_prefix(), (v6.into(), 32), &key(32, v6));
    let refusal = |conversion: Conversion<(IpAddr, u32), RawBytes>, bits| {
        conversion.format(&(v4.into(), bits)).unwrap_err().to_string()
    };
    assert!(refusal(ip_prefix(), 33).contains("33 bits is longer"));
    assert!(refusal(prefix(ip()), 8).contains("use ip_prefix"));
}

#[time_limit::test]
fn a_bridge_joins_the_two_stored_forms() {
    let text =
        Conversion::new(|text: String| Ok(text.parse()?), |ip: &Ipv4Addr| Ok(ip.to_string()));
    let addresses = bridge(text, ipv4());
    assert!(
        addresses.format(&"nowhere".to_owned()).unwrap_err().to_string().contains("invalid IPv4")
    );
    check(addresses, "192.0.2.1".to_owned(), &[192, 0, 2, 1]);
}
