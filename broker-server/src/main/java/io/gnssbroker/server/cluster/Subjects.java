package io.gnssbroker.server.cluster;

/** The NATS subjects of one cluster. A dot would start a new token, so in a source's name it is written as a tilde. */
record Subjects(String root) {
    Subjects {
        if (!root.matches("[\\w-]+(\\.[\\w-]+)*")) {
            throw new IllegalArgumentException("expected the start of a NATS subject, such as gnss or acme.gnss");
        }
    }

    String frames(String source) {
        return root + ".frames." + token(source);
    }

    String brokers() {
        return root + ".brokers";
    }

    String sources() {
        return root + ".sources";
    }

    /** Returns a subject that only one running broker listens to. */
    String inbox(String instance, String what) {
        return root + ".inbox." + instance + "." + what;
    }

    static String token(String source) {
        return source.replace('.', '~');
    }

    /** Returns the source that a subject's last token names. */
    static String sourceOf(String subject) {
        return subject.substring(subject.lastIndexOf('.') + 1).replace('~', '.');
    }
}
