// The broker's JSON, as far as the dashboard reads it. openapi.yaml describes all of it.

export interface Status {
  version: string;
  uptime_seconds: number;
  findings: Finding[];
  sources: Link[];
  outputs: Link[];
  stream?: Link;
}

export interface Finding {
  code: string;
  link: string;
  message: string;
}

export interface Link {
  name: string;
  url: string;
  address: string | null;
  state: "up" | "waiting" | "down";
  simulated?: boolean;
  ended?: boolean;
  adds_sources: boolean;
  connections: number;
  bytes_received: number;
  bytes_sent: number;
  frames_dropped: number;
  corrections_dropped?: number;
  last_frame_age_seconds?: number | null;
  correction_age_seconds?: number | null;
  active_base?: Record<string, number>;
  base_position?: { lat: number; lon: number; height: number } | null;
  corrections: string[];
  topics: string[];
}

export interface User {
  user: string | null;
  can_log_in: boolean;
}

export interface Clients {
  total: number;
  clients: Client[];
}

export interface Client {
  id: number;
  link: string;
  peer: string;
  user: string | null;
  agent: string | null;
  connected_seconds: number;
  bytes_sent: number;
  frames_dropped: number;
  topics?: string[];
  base?: string | null;
  base_distance?: number | null;
  correction_age?: number | null;
  mode?: string | null;
  epochs_dropped?: number;
}

export interface Fix {
  time: string | null;
  lat: number | null;
  lon: number | null;
  height: number | null;
  mode: string | null;
  sats: number | null;
  h_acc: number | null;
  v_acc: number | null;
  speed: number | null;
  course: number | null;
  correction_age: number | null;
}

export interface Satellite {
  system: string;
  number: number | null;
  elevation: number | null;
  azimuth: number | null;
  used: boolean | null;
  signals: { code: string | null; cn0: number }[];
}

export type NavMessage = { topic: string; peer?: string } & (
  { name: "FIX"; fields: Fix } | { name: "SKY"; fields: { satellites: Satellite[] } }
);

export interface Message {
  topic: string;
  time: string;
  peer?: string;
  protocol: string;
  type: number | string | null;
  name: string | null;
  fields?: Record<string, unknown>;
  values?: string[];
  sentence?: string;
  payload?: string;
  error?: string;
}

export interface Catalogue {
  messages: MessageType[];
  ubx_config_keys: Field[];
}

export interface MessageType {
  protocol: string;
  type: number | string;
  title?: string;
  fields: Field[];
  layouts?: { fields: Field[] }[];
}

export interface Field {
  name: string;
  scale?: number;
  offset?: number;
  unit?: string;
  values?: Record<string, string>;
  bits?: { name: string; from: number; to: number; values?: Record<string, string> }[];
  fields?: Field[];
}
