-- The outbox. It has no foreign keys, so that mail can go to anyone about anything.
CREATE TABLE mail_messages (
    id          uuid PRIMARY KEY,  -- also the Message-ID
    chunk       uuid NOT NULL,     -- one job sends all the messages of a chunk
    org_id      uuid,
    person_id   uuid,
    topic       text NOT NULL,
    ref         text,
    state       text NOT NULL CHECK (state IN ('queued', 'deferred', 'sent', 'rejected', 'abandoned')),
    content     bytea,             -- sealed, the address included; present only while the message waits
    attempts    integer NOT NULL DEFAULT 0,
    reason      text,
    created_at  timestamptz NOT NULL,
    finished_at timestamptz,
    CONSTRAINT mail_messages_content_while_waiting CHECK ((content IS NOT NULL) = (state IN ('queued', 'deferred'))),
    CONSTRAINT mail_messages_finished CHECK ((content IS NULL) = (finished_at IS NOT NULL))
);
CREATE INDEX mail_messages_waiting_chunk ON mail_messages (chunk, attempts, id) WHERE finished_at IS NULL;
CREATE INDEX mail_messages_waiting_ref ON mail_messages (ref) WHERE finished_at IS NULL AND ref IS NOT NULL;
CREATE INDEX mail_messages_person ON mail_messages (person_id) WHERE person_id IS NOT NULL;
CREATE INDEX mail_messages_finished_at ON mail_messages (finished_at) WHERE finished_at IS NOT NULL;

-- At most one row: when the next bulk message may leave, shared by all processes.
CREATE UNLOGGED TABLE mail_pace (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    next_at   timestamptz NOT NULL
);
