/**
 * Who may connect and what they may do: users and their passwords, a listener's own login, and the limits on
 * connections and failed logins. One model serves NTRIP, WebSocket and the API.
 */
@NullMarked
package io.gnssbroker.server.auth;

import org.jspecify.annotations.NullMarked;
