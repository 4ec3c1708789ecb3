CREATE TABLE workflows (
    id          uuid PRIMARY KEY,
    org_id      uuid NOT NULL REFERENCES organisations,
    title       text NOT NULL,
    description text NOT NULL,
    status      text NOT NULL CHECK (status IN ('open', 'in_progress', 'completed', 'cancelled')),
    start_at    timestamptz,
    proposer_id uuid NOT NULL REFERENCES people,
    created_at  timestamptz NOT NULL,
    ended_at    timestamptz
);
CREATE INDEX workflows_by_org ON workflows (org_id, created_at, id);
CREATE INDEX workflows_live ON workflows (org_id, created_at, id) WHERE ended_at IS NULL;
CREATE INDEX workflows_by_proposer ON workflows (proposer_id, created_at, id);

CREATE TABLE workflow_roles (
    id          uuid PRIMARY KEY,
    workflow_id uuid NOT NULL REFERENCES workflows,
    position    integer NOT NULL,
    title       text NOT NULL,
    UNIQUE (workflow_id, position)
);

CREATE TABLE workflow_requirements (
    role_id uuid NOT NULL REFERENCES workflow_roles,
    type_id uuid NOT NULL REFERENCES credential_types,
    PRIMARY KEY (role_id, type_id)
);
CREATE INDEX workflow_requirements_by_type ON workflow_requirements (type_id);

CREATE TABLE workflow_steps (
    id           uuid PRIMARY KEY,
    workflow_id  uuid NOT NULL REFERENCES workflows,
    role_id      uuid NOT NULL REFERENCES workflow_roles,
    step_order   integer NOT NULL,
    title        text NOT NULL,
    description  text NOT NULL,
    -- The role's requirements, which never change, repeated so that the feed needs no join.
    required     uuid[] NOT NULL,
    status       text NOT NULL CHECK (status IN ('locked', 'available', 'in_progress', 'completed')),
    assignee_id  uuid REFERENCES people,
    claimed_at   timestamptz,
    started_at   timestamptz,
    completed_at timestamptz,
    note         text NOT NULL,
    UNIQUE (workflow_id, step_order),
    CHECK (assignee_id IS NOT NULL OR status IN ('locked', 'available'))
);
CREATE INDEX workflow_steps_unclaimed ON workflow_steps (workflow_id) INCLUDE (required) WHERE assignee_id IS NULL;
CREATE INDEX workflow_steps_by_assignee ON workflow_steps (assignee_id) WHERE assignee_id IS NOT NULL;
