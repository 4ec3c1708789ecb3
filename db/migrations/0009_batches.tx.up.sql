-- An uploaded recipient file. One without a name is not kept as a source, and is cleaned away.
CREATE TABLE recipient_lists (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL REFERENCES organisations,
    -- The type it was uploaded for, which decides which issuers may see it.
    type_id    uuid REFERENCES credential_types ON DELETE SET NULL,
    name       text,
    file_name  text NOT NULL,
    -- The file as it came, only while a draft may still read it in another way.
    content    bytea,
    layout     jsonb NOT NULL,
    row_count  integer NOT NULL,
    created_by uuid REFERENCES people,
    created_at timestamptz NOT NULL
);
CREATE INDEX recipient_lists_by_org ON recipient_lists (org_id, created_at);

-- It has no foreign key, which would be checked once for each row of a large upload.
CREATE TABLE recipient_rows (
    list_id  uuid NOT NULL,
    number   integer NOT NULL,
    cells    text[] NOT NULL,
    -- The columns that hold a workbook's own numbers, which have a decimal point whatever the others have.
    exact    integer[],
    problems jsonb,
    PRIMARY KEY (list_id, number)
);

CREATE TABLE column_mappings (
    id         uuid PRIMARY KEY,
    org_id     uuid NOT NULL REFERENCES organisations,
    type_id    uuid NOT NULL REFERENCES credential_types ON DELETE CASCADE,
    name       text NOT NULL,
    mapping    jsonb NOT NULL,
    updated_at timestamptz NOT NULL
);
CREATE UNIQUE INDEX column_mappings_name ON column_mappings (type_id, lower(name));
CREATE INDEX column_mappings_by_org ON column_mappings (org_id);

CREATE TABLE batches (
    id           uuid PRIMARY KEY,
    org_id       uuid NOT NULL REFERENCES organisations,
    type_id      uuid REFERENCES credential_types ON DELETE SET NULL,
    list_id      uuid REFERENCES recipient_lists ON DELETE SET NULL,
    name         text NOT NULL,
    source_type  text NOT NULL CHECK (source_type IN ('direct', 'tabular.batch')),
    state        text NOT NULL CHECK (state IN ('DRAFT', 'CHECKED', 'PENDING', 'RUNNING', 'COMPLETED', 'PARTIAL', 'FAILED')),
    -- Counts the changes, so that a confirmation holds only for what was shown.
    revision     integer NOT NULL,
    plan         jsonb NOT NULL,
    headings     text[],
    delimiter    integer NOT NULL,
    total        integer NOT NULL,
    -- The counts when it finished, which spare a list the recounting of large batches.
    final_counts jsonb,
    created_by   uuid REFERENCES people,
    created_at   timestamptz NOT NULL,
    completed_at timestamptz,
    cancelled_at timestamptz
);
CREATE INDEX batches_by_org ON batches (org_id, created_at, id);
CREATE INDEX batches_by_list ON batches (list_id) WHERE list_id IS NOT NULL;

-- A row that gets no invitation. Erasing or ageing empties its text, and leaves it to be counted.
CREATE TABLE batch_rejections (
    batch_id       uuid NOT NULL REFERENCES batches ON DELETE CASCADE,
    number         integer NOT NULL,
    source_item_id text NOT NULL,
    code           text NOT NULL,
    problems       jsonb,
    cells          text[],
    PRIMARY KEY (batch_id, number)
);

-- What is left to do. A slice is deleted in the transaction that does it, and so is done exactly once.
CREATE TABLE batch_slices (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    batch_id    uuid NOT NULL REFERENCES batches ON DELETE CASCADE,
    task        text NOT NULL CHECK (task IN ('mint', 'remind', 'retry', 'cancel')),
    first_row   integer,
    invitations uuid[],
    actor_id    uuid REFERENCES people
);
CREATE INDEX batch_slices_by_batch ON batch_slices (batch_id, id);
