package io.gnssbroker.server.auth;

/** The answer to a client that wants to be let in. */
public sealed interface Verdict {
    /** The client is this account. */
    record Accepted(Account account) implements Verdict {}

    /** Why a client is turned away, as an HTTP status and in words that it may be told. */
    enum Refusal implements Verdict {
        NO_LOGIN(401, "a login is needed"),
        WRONG_LOGIN(401, "wrong user name or password"),
        TOO_MANY_FAILURES(429, "too many failed logins; wait a minute"),
        TOO_MANY_LOGINS(503, "too many logins are waiting to be checked; try again"),
        FULL(503, "the broker has too many connections (limits: connections)"),
        ADDRESS_FULL(503, "too many connections from this address (limits: connections-per-address)"),
        USER_FULL(503, "too many connections for this user (limits: connections-per-user)");

        private final int status;
        private final String message;

        Refusal(int status, String message) {
            this.status = status;
            this.message = message;
        }

        public int status() {
            return status;
        }

        public String message() {
            return message;
        }
    }
}
