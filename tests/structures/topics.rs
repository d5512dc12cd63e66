//! Topic and ReliableTopic.

use std::time::{Duration, SystemTime};

use hazelcast::topic::Overload;
use hazelcast::{Compact, ErrorKind, ReliableTopic};
use hazelcast_testkit::json;

use super::{java, open};
use crate::support::*;

const READ_MANY: i32 = 0x17_09_00;

macro_rules! common {
    ($($kind:ident: $reliable:literal),*) => {$(
        mod $kind {
            use super::*;

            #[time_limit::test]
            async fn a_subscriber_gets_later_messages_in_order() {
                #[derive(Compact, Debug)]
                #[compact(type_name = "Bulletin")]
                struct Bulletin {
                    $kind: i32,
                }
                let (name, before) = (unique("news"), SystemTime::now() - Duration::from_secs(1));
                let topic = connect(&THREE).await.$kind::<Bulletin>(&name).await.unwrap();
                let other = connect(&THREE).await.$kind::<Bulletin>(&name).await.unwrap();
                // A plain topic picks its subscribers after it has replied, so it might pick this one.
                if $reliable {
                    topic.publish(&Bulletin { $kind: 0 }).await.unwrap();
                }
                let mut messages = other.subscribe().await.unwrap();
                topic.publish(&Bulletin { $kind: 1 }).await.unwrap();
                topic.publish_all(Vec::<Bulletin>::new()).await.unwrap();
                topic.publish_all([Bulletin { $kind: 2 }, Bulletin { $kind: 3 }]).await.unwrap();
                for number in 1..=3 {
                    let message = next(&mut messages).await;
                    assert_eq!(message.value().$kind, number);
                    assert_eq!(message.sequence(), $reliable.then_some(number.into()));
                    assert_eq!(message.member_id().is_none(), $reliable);
                    assert!((before..SystemTime::now() + TEST_TIMEOUT).contains(&message.publish_time()));
                }
            }

            #[time_limit::test]
            async fn java_clients_and_members_share_it() {
                let name = unique("shared") + "@eu";
                let topic = connect(&ONE).await.$kind::<String>(&name).await.unwrap();
                java!("listen", $reliable, name);
                let mut messages = topic.subscribe().await.unwrap();
                topic.publish("rust").await.unwrap();
                java!("publish", $reliable, name, "java");
                ONE.call(0, "Structures.publish", json!([$reliable, name, "member"])).unwrap();
                let all = ["rust", "java", "member"];
                for word in all {
                    assert_eq!(next(&mut messages).await.into_value(), word);
                }
                eventually("Java heard all", async || java!("heard", name) == json!(all)).await;
            }
        }
    )*};
}
common!(topic: false, reliable_topic: true);

async fn oldest(topic: &ReliableTopic<i32>) -> i32 {
    next(&mut topic.subscribe().start_at_oldest().await.unwrap()).await.into_value()
}

#[time_limit::test]
async fn a_full_topic_follows_the_overload_policy() {
    let topic = open!(reliable_topic::<i32>, "lasting");
    topic.publish_all([0, 1, 2, 3]).await.unwrap();
    let mut later = topic.subscribe().await.unwrap();
    let refused = topic.with_overload(Overload::Fail).publish(&4).await.unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Overloaded);
    topic.with_overload(Overload::DiscardNewest).publish(&5).await.unwrap();
    assert_mentions(&topic.publish_all([6; 5]).await.unwrap_err(), &["5 messages", "holds 4"]);
    assert_eq!(oldest(&topic).await, 0);
    topic.with_overload(Overload::DiscardOldest).publish(&7).await.unwrap();
    assert_eq!((oldest(&topic).await, next(&mut later).await.into_value()), (1, 7));

    topic.destroy().await.unwrap();
    topic.with_overload(Overload::Fail).publish(&8).await.unwrap();
    assert_eq!(oldest(&topic).await, 8);
}

#[time_limit::test]
async fn a_publisher_waits_until_a_message_expires() {
    let (topic, started) = (open!(reliable_topic::<i32>, "brief"), std::time::Instant::now());
    topic.publish(&1).await.unwrap();
    topic.publish(&2).await.unwrap();
    assert!(started.elapsed() > Duration::from_millis(900));
}

#[time_limit::test]
async fn a_subscriber_resumes_at_its_sequence_after_an_outage() {
    let (topic, (proxy, builder)) = (open!(reliable_topic::<i32>, "resumed"), through_proxy(&ONE));
    let client = builder.connect().await.unwrap();
    let mut messages =
        client.reliable_topic::<i32>(topic.name()).await.unwrap().subscribe().await.unwrap();
    topic.publish(&0).await.unwrap();
    assert_eq!(next(&mut messages).await.into_value(), 0);

    let lost = proxy.replies().of_type(READ_MANY).first(1).cut();
    proxy.refuse();
    topic.publish(&1).await.unwrap();
    let reader =
        tokio::spawn(async move { [next(&mut messages).await, next(&mut messages).await] });
    fired(&lost, 1).await;
    topic.publish(&2).await.unwrap();
    proxy.accept().unwrap();
    assert_eq!(reader.await.unwrap().map(|message| message.into_value()), [1, 2]);
}

#[time_limit::test]
async fn no_topic_takes_a_null() {
    let (client, name) = (connect(&ONE).await, unique("null"));
    let plain = client.topic::<Option<i32>>(&name).await.unwrap();
    let reliable = client.reliable_topic::<Option<i32>>(&name).await.unwrap();
    for call in
        [plain.publish(&None), reliable.publish(&None), reliable.publish_all([Some(1), None])]
    {
        assert_eq!(call.await.unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    let ring = client.ringbuffer::<hazelcast::Data>(&format!("_hz_rb_{name}")).await.unwrap();
    assert_eq!(ring.size().await.unwrap(), 0);
}
