use hazelcast::{ErrorKind, Identified, Result};
use hazelcast_testkit::{Scalar, json};

use super::{PEER, RAFT, cp, failure};
use crate::support::{assert_mentions, through_proxy, unique};

/// `peer.Cp.Multiply`
#[derive(Identified)]
#[identified(factory_id = 66, class_id = 1)]
struct Multiply {
    factor: i64,
}

const DOUBLE: &Multiply = &Multiply { factor: 2 };

#[time_limit::test]
async fn a_long_does_its_arithmetic() -> Result<()> {
    let long = cp().await.atomic_long(&unique("long")).await?;
    assert_eq!((long.get().await?, long.group()), (0, "default"));
    long.set(10).await?;
    assert_eq!([long.get_and_set(20).await?, long.add_and_get(5).await?], [10, 25]);
    assert_eq!([long.get_and_add(-5).await?, long.increment_and_get().await?], [25, 21]);
    assert_eq!([long.get_and_increment().await?, long.decrement_and_get().await?], [21, 21]);
    assert_eq!([long.get_and_decrement().await?, long.get().await?], [21, 20]);
    assert!(!long.compare_and_set(19, 1).await? && long.compare_and_set(20, 3).await?);

    long.alter(DOUBLE).await?;
    assert_eq!([long.alter_and_get(DOUBLE).await?, long.get_and_alter(DOUBLE).await?], [12, 12]);
    assert_eq!((long.apply(DOUBLE).await?, long.get().await?), (Some(48_i64), 24));
    long.set(i64::MAX).await?;
    assert_eq!(long.increment_and_get().await?, i64::MIN);

    long.destroy().await?;
    assert_eq!(failure(long.get().await), ErrorKind::Destroyed);
    Ok(())
}

#[time_limit::test]
async fn a_reference_holds_a_value_or_none() -> Result<()> {
    let cell = cp().await.atomic_reference::<i64>(&unique("cell")).await?;
    assert_eq!((cell.get().await?, cell.is_none().await?), (None, true));
    assert_eq!(cell.alter_and_get(DOUBLE).await?, None);
    assert!(!cell.compare_and_set(Some(&1), None).await?);
    assert!(cell.compare_and_set(None, Some(&1)).await?);
    assert!(cell.contains(&1).await? && !cell.contains(&2).await? && !cell.is_none().await?);
    assert_eq!(cell.get_and_set(&2).await?, Some(1));
    cell.set(&3).await?;

    cell.alter(DOUBLE).await?;
    assert_eq!(cell.alter_and_get(DOUBLE).await?, Some(12));
    assert_eq!(cell.get_and_alter(DOUBLE).await?, Some(12));
    assert_eq!((cell.apply(DOUBLE).await?, cell.get().await?), (Some(48_i64), Some(24)));
    cell.clear().await?;
    assert_eq!(cell.get().await?, None);

    cell.destroy().await?;
    assert_eq!(failure(cell.get().await), ErrorKind::Destroyed);
    Ok(())
}

#[time_limit::test]
async fn java_means_the_same_structure_by_a_name() -> Result<()> {
    let (cp, name) = (cp().await, unique("named"));
    let spellings = [
        (name.clone(), 1, "default"),
        (format!(" {name}@DEFAULT "), 3, "default"),
        (format!("{name} @default"), 1, "default"),
        (format!("{name}@other"), 1, "other"),
        (format!("{name} @ other"), 3, "other"),
    ];
    for (name, expected, group) in spellings {
        let long = cp.atomic_long(&name).await?;
        assert_eq!((long.increment_and_get().await?, long.group()), (expected, group), "{name:?}");
        assert_eq!(PEER.call("Cp.addAndGet", json!([name, 1])).unwrap(), expected + 1, "{name:?}");
    }

    let cell = cp.atomic_reference::<String>(&name).await?;
    cell.set("Rust").await?;
    let before = PEER.call("Cp.getAndSet", json!([name, Scalar::from("Java")])).unwrap();
    assert_eq!((before, cell.get().await?), (json!(Scalar::from("Rust")), Some("Java".into())));
    Ok(())
}

#[time_limit::test]
async fn bad_names_and_numbers_are_refused_before_anything_is_sent() -> Result<()> {
    let (proxy, builder) = through_proxy(&RAFT);
    let cp = builder.connect().await?.cp();
    let (latch, permits) = (cp.count_down_latch("any").await?, cp.semaphore("any").await?);
    let before = proxy.requests().count();

    for name in ["", " ", "@g", "@default", "a@", "a@ ", "a@b@c", "a@Metadata"] {
        for error in [cp.lock(name).await.unwrap_err(), cp.semaphore(name).await.unwrap_err()] {
            assert_eq!(error.kind(), ErrorKind::InvalidArgument);
            assert_mentions(&error, &[&format!("{name:?}")]);
        }
    }
    let too_many = 1 << 31;
    let mut kinds = vec![
        failure(permits.init(too_many).await),
        failure(permits.increase_permits(too_many).await),
        failure(permits.reduce_permits(too_many).await),
    ];
    for number in [0, too_many] {
        kinds.push(failure(latch.try_set_count(number).await));
        kinds.push(failure(permits.acquire(number).await));
        kinds.push(failure(permits.try_acquire(number).await));
        kinds.push(failure(permits.release(number).await));
    }
    assert_eq!(kinds, [ErrorKind::InvalidArgument; 11]);

    // This one shows that the proxy has seen all before it.
    latch.count().await?;
    let client_service = ..0x01_00_00;
    let others = proxy
        .requests()
        .types()
        .into_iter()
        .skip(before)
        .filter(|kind| !client_service.contains(kind));
    assert_eq!(others.count(), 1);
    Ok(())
}

#[time_limit::test]
fn every_structure_has_a_blocking_form() -> Result<()> {
    let (cp, name) = (hazelcast::blocking::Client::connect(RAFT.address())?.cp(), unique("sync"));
    assert_eq!(cp.atomic_long(&name)?.increment_and_get()?, 1);
    assert!(cp.atomic_reference::<String>(&name)?.is_none()?);
    assert!(cp.count_down_latch(&name)?.try_set_count(1)?);

    let (lock, moment) = (cp.lock(&name)?, std::time::Duration::from_millis(20));
    let guard = lock.lock()?;
    assert!(lock.try_lock_with(|call| call.wait(moment))?.is_none());
    guard.reenter()?.unlock()?;
    std::thread::spawn(|| drop(guard)).join().unwrap();
    lock.lock()?.unlock()?;

    let semaphore = cp.semaphore(&name)?;
    semaphore.init(2)?;
    semaphore.acquire(1)?.forget();
    semaphore.try_acquire(1)?.unwrap().release()?;
    assert_eq!(semaphore.available_permits()?, 1);
    Ok(())
}
