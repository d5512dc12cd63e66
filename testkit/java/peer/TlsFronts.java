package peer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** Ends TLS with the JDK's own engine, and passes the plain bytes to a port on loopback. */
public final class TlsFronts {
    private static final Logger LOG = Logger.getLogger(TlsFronts.class.getName());
    private static final Map<Integer, SSLServerSocket> FRONTS = new ConcurrentHashMap<>();
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final char[] NO_PASSWORD = {};

    private TlsFronts() {
    }

    /** Listens on the port of the settings. A client CA among them demands a client certificate. */
    public static void start(HazelcastInstance unused, JsonObject settings)
            throws GeneralSecurityException, IOException {
        int port = settings.get("port").asInt();
        int target = settings.get("target").asInt();
        SSLServerSocket front =
                (SSLServerSocket) context(settings).getServerSocketFactory().createServerSocket(port, 0, LOOPBACK);
        front.setNeedClientAuth(settings.get("clientCa").isString());
        if (settings.get("protocol").isString()) {
            front.setEnabledProtocols(new String[] {settings.get("protocol").asString()});
        }
        FRONTS.put(port, front);
        background(() -> {
            while (!front.isClosed()) {
                SSLSocket client = (SSLSocket) front.accept();
                background(() -> serve(client, target));
            }
        });
    }

    public static void stop(HazelcastInstance unused, int port) throws IOException {
        FRONTS.remove(port).close();
    }

    /** Adds a key and its certificates, given as PEM, to a JKS file. keytool cannot import a key. */
    public static void addToJks(HazelcastInstance unused, String path, String password, String alias, String key,
            String chain) throws GeneralSecurityException, IOException {
        Path file = Path.of(path);
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(Files.exists(file) ? new ByteArrayInputStream(Files.readAllBytes(file)) : null,
                password.toCharArray());
        store.setKeyEntry(alias, key(key), password.toCharArray(), certificates(chain));
        try (OutputStream out = Files.newOutputStream(file)) {
            store.store(out, password.toCharArray());
        }
    }

    private static SSLContext context(JsonObject settings) throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setKeyEntry("front", key(settings.get("key").asString()), NO_PASSWORD,
                certificates(settings.get("chain").asString()));
        if (settings.get("clientCa").isString()) {
            store.setCertificateEntry("clients", certificates(settings.get("clientCa").asString())[0]);
        }
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, NO_PASSWORD);
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
        return context;
    }

    private static Certificate[] certificates(String pem) throws GeneralSecurityException {
        return CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(pem.getBytes(US_ASCII)))
                .toArray(new Certificate[0]);
    }

    private static PrivateKey key(String pem) throws GeneralSecurityException {
        byte[] der = Base64.getMimeDecoder().decode(pem.replaceAll("-----[A-Z ]+-----", ""));
        return KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(der));
    }

    private static void serve(SSLSocket client, int target) throws IOException {
        try (client) {
            client.setTcpNoDelay(true);
            client.startHandshake();
            try (Socket member = new Socket(LOOPBACK, target)) {
                member.setTcpNoDelay(true);
                background(() -> {
                    try (client) {
                        member.getInputStream().transferTo(client.getOutputStream());
                    }
                });
                client.getInputStream().transferTo(member.getOutputStream());
            }
        }
    }

    private static void background(Task task) {
        new Thread(() -> {
            try {
                task.run();
            } catch (IOException e) {
                LOG.info("TLS front: " + e);
            }
        }).start();
    }

    private interface Task {
        void run() throws IOException;
    }
}
