<?xml version="1.0" encoding="UTF-8"?>
<!-- The same settings as in client.yaml. -->
<hazelcast-client xmlns="http://www.hazelcast.com/schema/client-config">
  <cluster-name>${cluster.name}-eu</cluster-name>
  <instance-name>caisse-é &amp; <![CDATA[co]]></instance-name>
  <client-labels>
    <label>billing</label>
    <label>blue</label>
  </client-labels>
  <properties>
    <property name="hazelcast.client.heartbeat.interval">2000</property>
    <property name="hazelcast.client.heartbeat.timeout">9000</property>
    <property name="hazelcast.client.invocation.timeout.seconds">30</property>
  </properties>
  <network>
    <cluster-members>
      <address>127.0.0.1:5801</address>
      <address>[::1]:5802</address>
    </cluster-members>
    <cluster-routing mode="SINGLE_MEMBER"/>
    <redo-operation>true</redo-operation>
    <connection-timeout>1500</connection-timeout>
  </network>
  <connection-strategy async-start="true" reconnect-mode="ASYNC">
    <connection-retry>
      <initial-backoff-millis>250</initial-backoff-millis>
      <max-backoff-millis>8000</max-backoff-millis>
      <multiplier>2.5</multiplier>
      <cluster-connect-timeout-millis>45000</cluster-connect-timeout-millis>
      <jitter>0.25</jitter>
    </connection-retry>
  </connection-strategy>
  <security>
    <username-password username="ada" password="hunter2"/>
  </security>
  <serialization>
    <portable-version>3</portable-version>
    <byte-order>LITTLE_ENDIAN</byte-order>
  </serialization>
  <metrics enabled="true">
    <collection-frequency-seconds>7</collection-frequency-seconds>
  </metrics>
  <near-cache name="prices.*">
    <invalidate-on-change>false</invalidate-on-change>
    <time-to-live-seconds>90</time-to-live-seconds>
    <max-idle-seconds>20</max-idle-seconds>
    <eviction max-size-policy="ENTRY_COUNT" size="500"/>
  </near-cache>
  <near-cache/>
</hazelcast-client>
