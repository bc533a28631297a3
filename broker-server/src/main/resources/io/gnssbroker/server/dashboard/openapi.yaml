openapi: 3.1.0
info:
  title: gnss-broker
  version: "1"
  description: >-
    The HTTP port of a GNSS broker. Each route shows a user only the links and topics that they may read. Later releases
    add properties, so ignore those you do not know.
servers:
  - url: ../..
security:
  - basic: []
  - {}

paths:
  /:
    get:
      operationId: getDashboard
      summary: The dashboard
      responses:
        "200": { description: The page, content: { text/html: {} } }
        default: { $ref: "#/components/responses/Error" }
  /dashboard/{file}:
    get:
      operationId: getDashboardFile
      summary: A script, style sheet or icon of the dashboard
      description: The names of these files may change with any release.
      parameters:
        - { name: file, in: path, required: true, schema: { type: string }, example: main.js }
      responses:
        "200": { description: The file, content: { text/javascript: {}, text/css: {}, image/svg+xml: {} } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/openapi.yaml:
    get:
      operationId: getDescription
      summary: This description
      responses:
        "200": { description: OpenAPI 3.1, content: { application/yaml: {} } }
        default: { $ref: "#/components/responses/Error" }

  /stream:
    get:
      operationId: openStream
      summary: A WebSocket of frames, or of corrections
      description: >-
        The client may send `{"subscribe":[...]}` and `{"unsubscribe":[...]}`, each answered by
        `{"event":"subscribed","topics":[...]}` or `{"event":"error","message":...}`. A client of corrections may send
        GGA.
      parameters:
        - name: topic
          in: query
          description: Filters. Without the parameter, everything; with an empty one, nothing yet.
          schema: { type: array, items: { type: string } }
          example: [rover/nav/*/FIX]
        - name: format
          in: query
          description: One text message a frame, or binary messages of whole frames.
          schema: { enum: [json, raw], default: json }
        - name: payload
          in: query
          description: Adds each frame's payload to its JSON, in base64.
          schema: { type: boolean, default: false }
        - name: corrections
          in: query
          description: In place of `topic`, sources in order of preference, or `nearest`.
          schema: { type: array, items: { type: string } }
        - { name: ticket, in: query, description: A login from /api/v1/tickets., schema: { type: string } }
      responses:
        "101": { description: The WebSocket is open }
        "404": { $ref: "#/components/responses/Error", description: No source has the name given in `corrections` }
        "426": { $ref: "#/components/responses/Error", description: The request is no WebSocket handshake }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/status:
    get:
      operationId: getStatus
      summary: Findings, and every link with its state and counters
      responses:
        "200":
          description: The state now
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/clients:
    get:
      operationId: listClients
      summary: Open connections, oldest first
      parameters:
        - name: receiving
          in: query
          description: Only the connections of outputs, and of sources that take corrections.
          schema: { type: boolean, default: false }
        - name: match
          in: query
          description: Only those with this text, in any case, in the link's name, the peer, the user or the agent.
          schema: { type: string }
        - { name: offset, in: query, description: How many to skip., schema: { type: integer, minimum: 0 } }
        - { name: limit, in: query, description: The most to list., schema: { type: integer, minimum: 0 } }
      responses:
        "200":
          description: One page
          content:
            application/json:
              schema:
                type: object
                required: [total, clients]
                properties:
                  total: { type: integer, description: How many there are on all pages }
                  clients: { type: array, items: { $ref: "#/components/schemas/Client" } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/topics:
    get:
      operationId: listTopics
      summary: The topics that have been heard, with their rates
      responses:
        "200":
          description: The topics, by name
          content:
            application/json:
              schema:
                type: object
                required: [topics]
                properties:
                  topics: { type: array, items: { $ref: "#/components/schemas/Topic" } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/messages:
    get:
      operationId: getCatalogue
      summary: Every known message, with the units, scales and meanings of its fields
      responses:
        "200":
          description: The catalogue
          content:
            application/json:
              schema:
                type: object
                required: [messages, ubx_config_keys]
                properties:
                  messages: { type: array, items: { $ref: "#/components/schemas/MessageType" } }
                  ubx_config_keys: { type: array, items: { $ref: "#/components/schemas/Field" } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/reload:
    post:
      operationId: reload
      summary: Applies the config as it is now; takes an admin
      responses:
        "200":
          description: The names of links. One that changed is in both lists.
          content:
            application/json:
              schema:
                type: object
                required: [started, stopped]
                properties:
                  started: { $ref: "#/components/schemas/Texts" }
                  stopped: { $ref: "#/components/schemas/Texts" }
        "403": { $ref: "#/components/responses/Error", description: The user is no admin }
        "422": { $ref: "#/components/responses/Error", description: The config is refused and the old one stays }
        default: { $ref: "#/components/responses/Error" }

  /api/v1/devices:
    get:
      operationId: listDevices
      summary: The sources that the caller may control
      responses:
        "200":
          description: The sources, each with its receivers
          content:
            application/json:
              schema:
                type: object
                required: [devices]
                properties:
                  devices: { type: array, items: { $ref: "#/components/schemas/Device" } }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/devices/{source}/info:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    get:
      operationId: getDeviceInfo
      summary: What the receiver is
      responses:
        "200":
          description: Its make, protocol, model and firmware, and whatever else it tells
          content: { application/json: { schema: { type: object, additionalProperties: { type: string } } } }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/settings:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    get:
      operationId: getSettings
      summary: Reads the settings of a Piksi
      parameters:
        - name: name
          in: query
          description: Settings such as solution.soln_freq; all by default.
          schema: { type: array, items: { type: string } }
      responses:
        "200": { $ref: "#/components/responses/Settings" }
        default: { $ref: "#/components/responses/DeviceError" }
    put:
      operationId: putSettings
      summary: Changes settings of a Piksi
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object }
            example: { solution.soln_freq: "5" }
      responses:
        "200": { $ref: "#/components/responses/Settings" }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/settings/save:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    post:
      operationId: saveSettings
      summary: Makes a Piksi keep its settings
      responses:
        "200": { $ref: "#/components/responses/Result" }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/config:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    get:
      operationId: getConfig
      summary: Reads configuration keys of a u-blox
      parameters:
        - name: key
          in: query
          required: true
          description: Keys such as CFG_RATE_MEAS.
          schema: { type: array, items: { type: string } }
        - name: layer
          in: query
          description: Where to read.
          schema: { enum: [ram, bbr, flash, default], default: ram }
      responses:
        "200":
          description: The values by key
          content: { application/json: { schema: { type: object, properties: { config: { type: object } } } } }
        default: { $ref: "#/components/responses/DeviceError" }
    put:
      operationId: putConfig
      summary: Changes configuration keys of a u-blox
      parameters:
        - name: layer
          in: query
          description: Where to write.
          schema: { type: array, items: { enum: [ram, bbr, flash] }, default: [ram] }
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: object }
            example: { CFG_RATE_MEAS: 200 }
      responses:
        "200": { $ref: "#/components/responses/Result" }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/config/save:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    post:
      operationId: saveConfig
      summary: Makes a u-blox keep its configuration
      responses:
        "200": { $ref: "#/components/responses/Result" }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/poll:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    post:
      operationId: pollDevice
      summary: Asks the receiver for a message
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Command" }
            example: { message: MON-VER }
      responses:
        "200":
          description: The answer, as `gnss-broker decode` writes frames
          content:
            application/json:
              schema: { type: object, properties: { frames: { type: array, items: { type: object } } } }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/send:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    post:
      operationId: sendToDevice
      summary: Sends the receiver a message
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Command" }
            example: { message: CFG-RATE measRate=200 navRate=1 timeRef=1 }
      responses:
        "200": { $ref: "#/components/responses/Result" }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/reset:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
      - $ref: "#/components/parameters/Timeout"
    post:
      operationId: resetDevice
      summary: Restarts the receiver
      parameters:
        - name: erase
          in: query
          description: Also restores its factory settings.
          schema: { type: boolean, default: false }
      responses:
        "200": { $ref: "#/components/responses/Result" }
        default: { $ref: "#/components/responses/DeviceError" }
  /api/v1/devices/{source}/session:
    parameters:
      - $ref: "#/components/parameters/Source"
      - $ref: "#/components/parameters/Connection"
    get:
      operationId: openSession
      summary: A WebSocket of whole frames to and from the receiver, in binary messages
      responses:
        "101": { description: The WebSocket is open }
        default: { $ref: "#/components/responses/DeviceError" }

  /login:
    get:
      operationId: logIn
      summary: Makes a browser ask for a login, and then sends it to the dashboard
      responses:
        "303": { description: The browser has a login or needs none }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/user:
    get:
      operationId: getUser
      summary: Who the caller is, and their rights
      responses:
        "200":
          description: The caller
          content:
            application/json:
              schema:
                type: object
                required: [user, read, publish, control, admin, can_log_in]
                properties:
                  user: { type: [string, "null"] }
                  read: { $ref: "#/components/schemas/Texts", description: Topic filters }
                  publish: { $ref: "#/components/schemas/Texts", description: Sources }
                  control: { $ref: "#/components/schemas/Texts", description: Sources }
                  admin: { type: boolean }
                  can_log_in: { type: boolean, description: Whether the broker has users }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/tickets:
    post:
      operationId: issueTicket
      summary: The caller's login in a form that a browser's WebSocket can carry
      responses:
        "200":
          description: A ticket that is good once
          content:
            application/json:
              schema:
                type: object
                required: [ticket, expires_in]
                properties:
                  ticket: { type: string }
                  expires_in: { type: integer, description: Seconds }
        default: { $ref: "#/components/responses/Error" }

  /metrics:
    get:
      operationId: getMetrics
      summary: Prometheus metrics, whose names start with gnss_broker_
      responses:
        "200": { description: The text format of Prometheus, content: { text/plain: {} } }
        default: { $ref: "#/components/responses/Error" }
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the broker is alive
      security: []
      responses:
        "200": { description: It is, content: { text/plain: {} } }
  /readyz:
    get:
      operationId: getReadiness
      summary: Whether every source delivers valid frames
      responses:
        "200": { description: Each does, content: { text/plain: {} } }
        "503": { description: A line for each that does not, content: { text/plain: {} } }
        default: { $ref: "#/components/responses/Error" }

components:
  securitySchemes:
    basic: { type: http, scheme: basic, description: One of the config's `users` }

  parameters:
    Source:
      name: source
      in: path
      required: true
      description: A source that the user has the right to control.
      schema: { type: string }
    Connection:
      name: connection
      in: query
      description: An id from /api/v1/devices, for a source with several receivers.
      schema: { type: integer }
    Timeout:
      name: timeout
      in: query
      description: How long to wait for the receiver; at most 60s.
      schema: { type: string, default: 12s }

  responses:
    Result:
      description: Sent, or accepted where the receiver acknowledges
      content:
        application/json:
          schema: { type: object, required: [result], properties: { result: { enum: [sent, accepted] } } }
    Settings:
      description: The settings as the receiver has them now
      content:
        application/json:
          schema:
            type: object
            required: [settings]
            properties: { settings: { type: object, additionalProperties: { type: string } } }
    DeviceError:
      $ref: "#/components/responses/Error"
      description: >-
        As on any route, and 409 while another controller holds the receiver or the source has several, 422 if the
        receiver refuses, 503 if it is not connected, 504 if it does not answer.
    Error:
      description: >-
        A refusal: 400 for a bad request, 401 without a good login, 403 without the right or from another origin, 404,
        405, 429 after too many failed logins, 503 while too many requests wait.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: { type: string, description: The cause in plain words }

  schemas:
    Texts: { type: array, items: { type: string } }
    Status:
      type: object
      additionalProperties: true
      required: [version, uptime_seconds, findings, sources, outputs]
      properties:
        version: { type: string }
        uptime_seconds: { type: number }
        heap_bytes: { type: integer }
        findings: { type: array, items: { $ref: "#/components/schemas/Finding" } }
        sources: { type: array, items: { $ref: "#/components/schemas/Link" } }
        outputs: { type: array, items: { $ref: "#/components/schemas/Link" } }
        stream: { $ref: "#/components/schemas/Link", description: The clients of /stream as one output }
    Finding:
      type: object
      required: [code, link, message]
      properties:
        code: { type: string, description: Stays the same between releases, examples: [silent] }
        link: { type: string }
        message: { type: string, description: What is wrong and what to do }
    Link:
      type: object
      description: >-
        Every metric of the link is here too, without the prefix gnss_broker_ and the suffix _total; null if unknown.
      additionalProperties: true
      required: [name, url, address, state, error, connections, bytes_received, bytes_sent, corrections, topics]
      properties:
        name: { type: string }
        url: { type: string, description: Without its login and query }
        address: { type: [string, "null"], description: Where a listener is bound }
        state: { enum: [up, waiting, down] }
        error: { type: [string, "null"], description: Why it is down }
        simulated: { type: boolean, description: There only for a simulated receiver }
        adds_sources: { type: boolean, description: Whether it brings other sources and has no frames of its own }
        takes_from: { $ref: "#/components/schemas/Texts", description: The sources that its keys name }
        corrections: { $ref: "#/components/schemas/Texts", description: Its bases in order of preference or nearest }
        topics: { $ref: "#/components/schemas/Texts", description: The filters of an output }
        connections: { type: integer }
        bytes_received: { type: integer }
        frames_received: { type: integer }
        bytes_sent: { type: integer }
        frames_sent: { type: integer }
        frames_dropped: { type: integer }
        last_frame_age_seconds: { type: [number, "null"] }
        correction_age_seconds: { type: [number, "null"] }
        active_base:
          type: object
          description: How many of its rovers follow each base
          additionalProperties: { type: integer }
        base_position:
          type: [object, "null"]
          description: What a source announces, in degrees and metres above the ellipsoid
          required: [lat, lon, height]
          properties: { lat: { type: number }, lon: { type: number }, height: { type: number } }
    Client:
      type: object
      required: [id, link, role, peer, user, agent, since, connected_seconds, bytes_sent, frames_dropped, backlog_bytes]
      properties:
        id: { type: integer }
        link: { type: string }
        role: { enum: [source, output], description: Of the link }
        peer: { type: string, description: An address or a device }
        user: { type: [string, "null"] }
        agent: { type: [string, "null"], description: What the client calls itself; untrusted text }
        since: { type: string, format: date-time }
        connected_seconds: { type: number }
        bytes_sent: { type: integer }
        frames_dropped: { type: integer }
        backlog_bytes: { type: integer }
        topics: { $ref: "#/components/schemas/Texts", description: The filters of a subscriber }
        base: { type: [string, "null"], description: The source that a rover follows now }
        base_distance: { type: [number, "null"], description: Metres; only for an admin or its own user }
        correction_age: { type: [number, "null"], description: Seconds since its last epoch reached the broker }
        mode: { enum: [none, single, sbas, dgnss, float, fixed, dead-reckoning, null], description: As it last said }
        epochs_sent: { type: integer }
        epochs_dropped: { type: integer }
    Device:
      type: object
      required: [name, state, controller, connections]
      properties:
        name: { type: string }
        state: { enum: [up, waiting, down] }
        controller: { type: [string, "null"], description: Who holds it now }
        connections:
          type: array
          items: { type: object, properties: { id: { type: integer }, peer: { type: string } } }
    Command:
      type: object
      required: [message]
      properties:
        message: { type: string, description: The name of a message and then its fields as NAME=VALUE }
    Topic:
      type: object
      required: [topic, frames, bytes, frames_per_second, bytes_per_second, age_seconds]
      properties:
        topic: { type: string, examples: [base/sbp/1228/MSG_OBS] }
        frames: { type: integer }
        bytes: { type: integer }
        frames_per_second: { type: number, description: Over the last 30 to 60 seconds }
        bytes_per_second: { type: number }
        age_seconds: { type: number, description: Since its last frame }
    MessageType:
      type: object
      required: [protocol, type, name, role, dangerous, fields]
      properties:
        protocol: { enum: [sbp, ubx, nmea, rtcm3, ne] }
        type: { type: [integer, string] }
        name: { type: string }
        title: { type: string }
        role: { type: string }
        dangerous: { type: boolean }
        fields: { $ref: "#/components/schemas/Fields" }
        layouts:
          type: array
          description: Other forms that it takes
          items:
            type: object
            properties: { name: { type: string }, fields: { $ref: "#/components/schemas/Fields" } }
    Fields: { type: array, items: { $ref: "#/components/schemas/Field" } }
    Field:
      type: object
      description: Its value in `unit` is the wire value times `scale`, plus `offset`.
      required: [name, type]
      properties:
        name: { type: string }
        type: { type: string }
        array: { type: boolean }
        count: { type: [integer, string] }
        scale: { type: number }
        offset: { type: number }
        unit: { type: string }
        df: { type: string, description: The number of an RTCM data field }
        key: { type: integer, description: The id of a UBX configuration key }
        values: { $ref: "#/components/schemas/Labels" }
        bits:
          type: array
          items:
            type: object
            required: [name, from, to]
            properties:
              name: { type: string }
              from: { type: integer }
              to: { type: integer }
              values: { $ref: "#/components/schemas/Labels" }
        fields: { $ref: "#/components/schemas/Fields" }
    Labels: { type: object, description: What each value means, additionalProperties: { type: string } }
