//! Ready conversions for [`RawMap::converted`](crate::RawMap::converted).
//!
//! They are the client's own [`Conversion`], with [`RawBytes`] as the stored type. Write others in
//! the same way as for a cluster map:
//!
//! ```
//! use hazelcast_bpf::{Conversion, RawBytes};
//!
//! let flag = Conversion::new(|bytes: RawBytes| Ok(*bytes != [0]), |&on: &bool| Ok([on.into()].into()));
//! assert_eq!(*flag.format(&true)?, [1]);
//! # Ok::<(), hazelcast::Error>(())
//! ```

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use hazelcast::map::Conversion;

use self::sealed::Fixed;
use crate::bytes::RawBytes;

type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// The bits before an IPv4 address in `::ffff:a.b.c.d`.
const MAPPED_BITS: u32 = 96;

/// The integers of a fixed width, from `u8` to `i128`. It is sealed.
pub trait Integer: Fixed {}

mod sealed {
    use super::{Conversion, RawBytes};

    pub trait Fixed: Sized {
        fn native_endian() -> Conversion<Self, RawBytes>;
        fn big_endian() -> Conversion<Self, RawBytes>;
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {}

        impl Fixed for $integer {
            fn native_endian() -> Conversion<Self, RawBytes> {
                fixed(Self::from_ne_bytes, |number| number.to_ne_bytes())
            }

            fn big_endian() -> Conversion<Self, RawBytes> {
                fixed(Self::from_be_bytes, |number| number.to_be_bytes())
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, u128, i8, i16, i32, i64, i128);

/// An integer in the host's byte order, as a program's own numbers and an array's indexes are.
pub fn native_endian<T: Integer>() -> Conversion<T, RawBytes> {
    T::native_endian()
}

/// An integer in network byte order, as a port in a packet is.
pub fn big_endian<T: Integer>() -> Conversion<T, RawBytes> {
    T::big_endian()
}

/// A byte array as it is.
pub fn byte_array<const N: usize>() -> Conversion<[u8; N], RawBytes> {
    fixed(|bytes| bytes, |bytes| *bytes)
}

/// An IPv4 address in 4 bytes, in network order.
pub fn ipv4() -> Conversion<Ipv4Addr, RawBytes> {
    fixed::<_, 4>(Ipv4Addr::from, Ipv4Addr::octets)
}

/// An IPv6 address in 16 bytes, in network order.
pub fn ipv6() -> Conversion<Ipv6Addr, RawBytes> {
    fixed::<_, 16>(Ipv6Addr::from, Ipv6Addr::octets)
}

/// An address of either version in 16 bytes. `a.b.c.d` is stored as `::ffff:a.b.c.d`, so both are
/// one key, which is read back as the former.
pub fn ip() -> Conversion<IpAddr, RawBytes> {
    fixed(
        |octets: [u8; 16]| Ipv6Addr::from(octets).to_canonical(),
        |address| match address {
            IpAddr::V4(address) => address.to_ipv6_mapped().octets(),
            IpAddr::V6(address) => address.octets(),
        },
    )
}

/// The key of a [trie](crate::MapType::LpmTrie): an address, and how many of its stored bits count.
/// It takes 4 bytes more than the address. For addresses of either version, use [`ip_prefix`].
pub fn prefix<T: 'static>(addresses: Conversion<T, RawBytes>) -> Conversion<(T, u32), RawBytes> {
    let parser = addresses.clone();
    Conversion::new(
        move |bytes: RawBytes| {
            let (bits, address) = bytes.split_first_chunk().ok_or("it has no prefix length")?;
            Ok((parser.parse(address.into())?, u32::from_ne_bytes(*bits)))
        },
        move |(address, bits): &(T, u32)| {
            let address = addresses.format(address)?;
            if *bits as usize > address.len() * 8 {
                return Err(too_long(*bits));
            }
            let octets = <[u8; 16]>::try_from(&*address).unwrap_or_default();
            if *bits < MAPPED_BITS && Ipv6Addr::from(octets).to_ipv4_mapped().is_some() {
                return Err(format!("{bits} of 128 bits match all of IPv4; use ip_prefix").into());
            }
            Ok([&bits.to_ne_bytes(), &*address].concat().into())
        },
    )
}

/// The key of a trie in 20 bytes: an address as in [`ip`], and a prefix length as its version counts
/// it, so up to 32 for IPv4.
pub fn ip_prefix() -> Conversion<(IpAddr, u32), RawBytes> {
    let (parser, stored) = (prefix(ipv6()), prefix(ip()));
    Conversion::new(
        move |bytes| {
            let (address, bits) = parser.parse(bytes)?;
            let v4 = address.to_ipv4_mapped().map(IpAddr::V4).zip(bits.checked_sub(MAPPED_BITS));
            Ok(v4.unwrap_or((address.into(), bits)))
        },
        move |&(address, bits)| match address {
            IpAddr::V4(_) if bits > Ipv4Addr::BITS => Err(too_long(bits)),
            IpAddr::V4(_) => Ok(stored.format(&(address, MAPPED_BITS + bits))?),
            IpAddr::V6(_) => Ok(stored.format(&(address, bits))?),
        },
    )
}

/// From what a cluster map stores to what a kernel map stores, by way of the `T` that their two
/// converted views share. A [`Mirror`](crate::Mirror) of such a map needs it.
pub fn bridge<T: 'static, S: Clone + 'static>(
    cluster: Conversion<T, S>,
    kernel: Conversion<T, RawBytes>,
) -> Conversion<S, RawBytes> {
    let (to_cluster, from_kernel) = (cluster.clone(), kernel.clone());
    Conversion::new(
        move |bytes| Ok(to_cluster.format(&from_kernel.parse(bytes)?)?),
        move |stored: &S| Ok(kernel.format(&cluster.parse(stored.clone())?)?),
    )
}

fn fixed<T, const N: usize>(
    parse: impl Fn([u8; N]) -> T + Send + Sync + 'static,
    format: impl Fn(&T) -> [u8; N] + Send + Sync + 'static,
) -> Conversion<T, RawBytes> {
    Conversion::new(
        move |bytes: RawBytes| Ok(parse((*bytes).try_into().map_err(|_| mismatch(N, &bytes))?)),
        move |item| Ok(format(item).into()),
    )
}

fn too_long(bits: u32) -> BoxError {
    format!("a prefix of {bits} bits is longer than the address").into()
}

#[cold]
fn mismatch(size: usize, found: &[u8]) -> BoxError {
    format!("it takes {size} bytes, but the map holds {}", found.len()).into()
}
