openapi: 3.0.3
info:
  title: Qualifications
  version: "1"
  description: >-
    Credential types, requests and their review, grants, roles, and the workflows that credentials open.
    A user_id is a person's external id if they have one, else their did:key; either is accepted as input.
    An admin may call everything. An issuer handles the types in their scopes, and never for themselves.
security:
  - bearer: []
tags:
  - name: Types
  - name: Requests
  - name: Grants
  - name: Roles
  - name: Workflows
paths:
  /credentials/types:
    get:
      tags: [Types]
      summary: List the credential types
      description: For anyone with a token.
      responses: &types
        "200":
          description: Every type, by label.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Type" } } } }
        "401": &refused { $ref: "#/components/responses/Refused" }
        "403": *refused
  /admin/credential-types:
    get:
      tags: [Types]
      summary: List the credential types, as an admin
      responses: *types
    post:
      tags: [Types]
      summary: Create a type
      description: value and label are required. A value that is malformed or taken is 400.
      requestBody: &typeBody
        content: { application/json: { schema: { $ref: "#/components/schemas/TypeInput" } } }
      responses:
        "201": &type
          description: The type.
          content: { application/json: { schema: { $ref: "#/components/schemas/Type" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *refused
  /admin/credential-types/{value}:
    parameters:
      - { name: value, in: path, required: true, schema: { type: string } }
    put:
      tags: [Types]
      summary: Edit a type
      description: Changes only the fields that are sent. The value cannot change, and existing grants keep their claims and expiry.
      requestBody: *typeBody
      responses: { "200": *type, "400": *refused, "401": *refused, "403": *refused, "404": *refused }
    delete:
      tags: [Types]
      summary: Delete a type
      description: A type that a grant, request, offer, issuer's scope or workflow refers to is refused with 400 and the error in_use.
      responses: { "204": { description: Deleted. }, "400": *refused, "401": *refused, "403": *refused, "404": *refused }
  /improvers/credential-requests:
    get:
      tags: [Requests]
      summary: List your own requests
      responses:
        "200":
          description: The newest first.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Request" } } } }
        "401": *refused
        "403": *refused
    post:
      tags: [Requests]
      summary: Request a credential
      description: >-
        Mails the issuers who cover the type, or the admins if none does. It is 409 if you have a pending
        request, hold the type with more than 30 days left, or have it suspended. The dates, body and number are only proposed. Send a multipart form to attach evidence.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [credential_type]
              properties:
                credential_type: { type: string, example: first_aid }
                note: { type: string, maxLength: 2000 }
                obtained_on: &obtainedOn { type: string, format: date, description: "Never in the future. In a grant it is today, unless it is given." }
                last_day: &lastDay { type: string, format: date, description: "As on the card. Without one, the type's validity counts from obtained_on." }
                awarded_by: &awardedBy { type: string, maxLength: 200, description: The outside body that awarded it. }
                number: &number { type: string, maxLength: 200, description: Of the licence or card. }
                claims: { $ref: "#/components/schemas/Claims" }
          multipart/form-data:
            schema:
              type: object
              required: [credential_type]
              properties:
                credential_type: { type: string }
                note: { type: string }
                obtained_on: *obtainedOn
                last_day: *lastDay
                awarded_by: *awardedBy
                number: *number
                claims: { type: string, description: A JSON object. }
                evidence: { type: array, maxItems: 5, items: { type: string, format: binary }, description: "PDF, JPEG, PNG or WebP, each up to 25 MiB and 110 megapixels. Pictures are stored upright, scaled down and without metadata." }
      responses:
        "201": &request
          description: The request.
          content: { application/json: { schema: { $ref: "#/components/schemas/Request" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
        "413": *refused
        "422": *refused
  /improvers/credential-requests/{my_request_id}:
    parameters: &myRequestId
      - { name: my_request_id, in: path, required: true, schema: { type: string, format: uuid } }
    patch:
      tags: [Requests]
      summary: Edit your pending request
      description: Changes only what is sent, and keeps its evidence. If an issuer has asked for more, this answers them.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                note: { type: string, maxLength: 2000 }
                obtained_on: *obtainedOn
                last_day: *lastDay
                awarded_by: *awardedBy
                number: *number
                claims: { $ref: "#/components/schemas/Claims" }
                reply: { type: string, maxLength: 2000, description: Joins the request's messages. }
      responses: &changedRequest { "200": *request, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /improvers/credential-requests/{my_request_id}/withdraw:
    parameters: *myRequestId
    post:
      tags: [Requests]
      summary: Withdraw your pending request
      description: It is then denied, with withdrawn true.
      responses: *changedRequest
  /improvers/credential-requests/{my_request_id}/messages:
    parameters: *myRequestId
    get:
      tags: [Requests]
      summary: List the messages of your request
      responses: &messages
        "200":
          description: The oldest first.
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: false
                  required: [author, text, sent_at]
                  properties:
                    author: { type: string, nullable: true, description: A user_id. }
                    text: { type: string }
                    sent_at: { type: string, format: date-time }
        "401": *refused
        "403": *refused
        "404": *refused
  /issuers/credential-requests/{request_id}/messages:
    parameters:
      - { name: request_id, in: path, required: true, schema: { type: string, format: uuid } }
    get:
      tags: [Requests]
      summary: List a request's messages
      responses: *messages
    post:
      tags: [Requests]
      summary: Ask the requester for more
      description: Mails them the comment. The request stays pending, with waiting_on "requester" until they edit it.
      requestBody:
        content: { application/json: { schema: { type: object, required: [comment], properties: { comment: { type: string, maxLength: 2000 } } } } }
      responses: *changedRequest
  /issuers/credential-requests:
    get:
      tags: [Requests]
      summary: List the requests you may review
      description: Pending requests come oldest first. Auditors may read it too.
      parameters:
        - &search { name: search, in: query, description: Part of a name or email., schema: { type: string } }
        - &page { name: page, in: query, schema: { type: integer, minimum: 0, default: 0 } }
        - &count { name: count, in: query, description: More than 100 counts as 100., schema: { type: integer, minimum: 1, default: 20 } }
        - { name: status, in: query, schema: { type: string, enum: [pending, approved, denied, all], default: pending } }
        - { name: credential_type, in: query, schema: { type: string } }
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [items, total, page, count]
                properties:
                  items: { type: array, items: { $ref: "#/components/schemas/Request" } }
                  total: { type: integer }
                  page: { type: integer }
                  count: { type: integer, description: The page size. }
        "400": *refused
        "401": *refused
        "403": *refused
  /issuers/credential-requests/{request_id}/decision:
    post:
      tags: [Requests]
      summary: Approve or deny a request
      description: >-
        Approval makes the grant, an offer and an invitation, and mails the link. What the requester proposed counts only if you send it too,
        except that their dates are taken where they end the grant sooner than the type's validity would. A last day in the past makes an
        expired grant, and nothing is mailed. Approving a request that corrects a grant makes the changes that you send.
        Deciding a decided request is 409.
      parameters:
        - { name: request_id, in: path, required: true, schema: { type: string, format: uuid } }
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                status: { type: string, enum: [approved, denied] }
                decision: { type: string, enum: [approved, denied], description: Another name for status. }
                comment: { type: string, maxLength: 2000 }
                holder_name: &holderName { type: string, maxLength: 200, description: "The name on the credential. It is the person's own, unless it is given." }
                obtained_on: *obtainedOn
                last_day: *lastDay
                awarded_by: *awardedBy
                number: *number
                notify: &notify { type: boolean, default: true, description: Whether the holder of the grant is mailed. }
                claims: { $ref: "#/components/schemas/Claims" }
      responses: { "200": *request, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /issuers/credentials:
    post:
      tags: [Grants]
      summary: Grant a credential directly
      description: >-
        Approves a pending request for the type. If the person already holds it, that grant is returned, unless they have asked to renew it or
        you give other dates. A last day in the past makes an expired grant, and nothing is mailed. It is 409 while theirs is suspended.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [user_id, credential_type]
              properties:
                user_id: { type: string }
                credential_type: { type: string }
                holder_name: *holderName
                obtained_on: *obtainedOn
                last_day: *lastDay
                awarded_by: *awardedBy
                number: *number
                notify: *notify
                claims: { $ref: "#/components/schemas/Claims" }
      responses:
        "200": &grant
          description: The grant.
          content: { application/json: { schema: { $ref: "#/components/schemas/Grant" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
    delete:
      tags: [Grants]
      summary: Revoke a credential
      description: >-
        Takes a JSON body with user_id, credential_type and optionally reason and notify. Ends every signed copy, mails the holder,
        and leaves steps that they have claimed alone. It is 404 if they have no active or suspended grant of the type.
      responses: { "200": *grant, "400": *refused, "401": *refused, "403": *refused, "404": *refused }
  /issuers/credentials/{user_id}:
    get:
      tags: [Grants]
      summary: List every grant that a person has had
      parameters:
        - { name: user_id, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: The newest first.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Grant" } } } }
        "401": *refused
        "403": *refused
        "404": *refused
  /issuers/scopes:
    get:
      tags: [Roles]
      summary: See the types you may issue
      responses:
        "200": &issuer
          description: The issuer.
          content: { application/json: { schema: { $ref: "#/components/schemas/Issuer" } } }
        "401": *refused
        "403": *refused
  /admin/issuers:
    get:
      tags: [Roles]
      summary: List the issuers
      responses:
        "200":
          description: By name.
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Issuer" } } } }
        "401": *refused
        "403": *refused
    put:
      tags: [Roles]
      summary: Set someone's issuer role and scopes
      description: A field that is left out stays as it is, except that giving scopes also gives the role. Taking the role takes the scopes.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [user_id]
              properties:
                user_id: { type: string }
                allowed_credentials: { type: array, items: { type: string } }
                make_issuer: { type: boolean }
      responses: { "200": *issuer, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /improvers/request:
    post:
      tags: [Roles]
      summary: Ask to be an improver
      description: Approved at once, unless the organisation approves its improvers or has turned you down before. It is 409 once you have the role.
      requestBody: &applicant
        content:
          application/json:
            schema:
              type: object
              description: Shown to the admins. None of it changes your account.
              properties:
                first_name: { type: string }
                last_name: { type: string }
                organization: { type: string }
                email: { type: string }
      responses: &asked
        "201": &roleRequest
          description: The request.
          content: { application/json: { schema: { $ref: "#/components/schemas/RoleRequest" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "409": *refused
  /issuers/request:
    post: { tags: [Roles], summary: Ask to be an issuer, requestBody: *applicant, responses: *asked }
  /proposers/request:
    post: { tags: [Roles], summary: Ask to be a proposer, requestBody: *applicant, responses: *asked }
  /admin/improvers:
    get:
      tags: [Roles]
      summary: List improvers and those who asked to be
      parameters: &roleFilters
        - *search
        - *page
        - *count
        - { name: status, in: query, schema: { $ref: "#/components/schemas/RoleStatus" } }
      responses: &roleRequests
        "200":
          description: The waiting ones first. Without page or count, up to 10,000.
          headers: { Total: { schema: { type: integer } } }
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/RoleRequest" } } } }
        "400": *refused
        "401": *refused
        "403": *refused
    put:
      tags: [Roles]
      summary: Decide whether someone is an improver
      description: A person has the role exactly when its status is approved.
      requestBody: &roleDecision
        content:
          application/json:
            schema:
              type: object
              required: [user_id, status]
              properties:
                user_id: { type: string }
                status: { $ref: "#/components/schemas/RoleStatus" }
      responses: &roleDecided { "200": *roleRequest, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /admin/proposers:
    get: { tags: [Roles], summary: List proposers and those who asked to be, parameters: *roleFilters, responses: *roleRequests }
    put: { tags: [Roles], summary: Decide whether someone is a proposer, requestBody: *roleDecision, responses: *roleDecided }
  /admin/issuer-requests:
    get: { tags: [Roles], summary: List issuers and those who asked to be, parameters: *roleFilters, responses: *roleRequests }
    put: { tags: [Roles], summary: Decide whether someone is an issuer, requestBody: *roleDecision, responses: *roleDecided }
  /proposers/workflows:
    get:
      tags: [Workflows]
      summary: List the workflows you proposed
      description: Admins and auditors see everyone's.
      parameters: [*page, *count]
      responses:
        "200":
          description: The newest first. Without page or count, up to 1,000.
          headers: { Total: { schema: { type: integer } } }
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Workflow" } } } }
        "400": *refused
        "401": *refused
        "403": *refused
    post:
      tags: [Workflows]
      summary: Propose a workflow
      description: It is open at once. Steps are done in the order given.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [title, roles, steps]
              properties:
                title: { type: string }
                description: { type: string }
                start_at: { type: string, description: "When it is planned for: an RFC 3339 time, or a day. It gates nothing." }
                roles:
                  type: array
                  maxItems: 50
                  items:
                    type: object
                    required: [title]
                    properties:
                      client_id: { type: string, description: Any key by which steps name this role. }
                      id: { type: string, description: Another name for client_id. }
                      title: { type: string }
                      required_credentials: { type: array, items: { type: string } }
                steps:
                  type: array
                  maxItems: 200
                  items:
                    type: object
                    required: [title]
                    properties:
                      title: { type: string }
                      description: { type: string }
                      role_client_id: { type: string }
                      role_id: { type: string, description: Another name for role_client_id. }
      responses:
        "201": &workflow
          description: The workflow.
          content: { application/json: { schema: { $ref: "#/components/schemas/Workflow" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "422": *refused
  /proposers/workflows/{workflow_id}/cancel:
    post:
      tags: [Workflows]
      summary: Cancel a workflow you proposed
      parameters:
        - &workflowID { name: workflow_id, in: path, required: true, schema: { type: string, format: uuid } }
      responses: &changed { "200": *workflow, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /proposers/workflows/{workflow_id}/steps/{step_id}/release:
    post:
      tags: [Workflows]
      summary: Release a stalled claim
      parameters: &stepIDs
        - *workflowID
        - { name: step_id, in: path, required: true, schema: { type: string, format: uuid } }
      responses: *changed
  /workflows/{workflow_id}:
    get:
      tags: [Workflows]
      summary: Read a workflow
      parameters: [*workflowID]
      responses: { "200": *workflow, "401": *refused, "403": *refused, "404": *refused }
  /improvers/workflows:
    get:
      tags: [Workflows]
      summary: List the work you can claim
      description: Only workflows with an unclaimed step for which you hold every required credential.
      parameters:
        - *page
        - *count
        - { name: scope, in: query, description: mine lists the workflows in which you have claimed a step., schema: { type: string, enum: [mine] } }
      responses:
        "200":
          description: One page, the newest first.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [active_credentials, workflows, total, page, count]
                properties:
                  active_credentials: { type: array, items: { type: string } }
                  workflows: { type: array, items: { $ref: "#/components/schemas/Workflow" } }
                  total: { type: integer }
                  page: { type: integer }
                  count: { type: integer, description: The page size. }
        "400": *refused
        "401": *refused
        "403": *refused
  /improvers/workflows/{workflow_id}/steps/{step_id}/claim:
    post:
      tags: [Workflows]
      summary: Claim a step
      description: It is 403 without every credential that the step's role requires, and 409 when taken. A locked step can be claimed ahead.
      parameters: *stepIDs
      responses: *changed
  /improvers/workflows/{workflow_id}/steps/{step_id}/start:
    post:
      tags: [Workflows]
      summary: Start your step
      description: It is 409 until the steps before it are complete.
      parameters: *stepIDs
      responses: *changed
  /improvers/workflows/{workflow_id}/steps/{step_id}/complete:
    post:
      tags: [Workflows]
      summary: Complete your started step
      description: Unlocks the next step, and mails whoever has claimed it.
      parameters: *stepIDs
      requestBody:
        content: { application/json: { schema: { type: object, properties: { note: { type: string, maxLength: 2000 } } } } }
      responses: *changed
  /improvers/workflows/{workflow_id}/steps/{step_id}/release:
    post: { tags: [Workflows], summary: Give up your step, parameters: *stepIDs, responses: *changed }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  responses:
    Refused:
      description: Refused; the message says why.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [error, message]
            properties:
              error: { type: string, example: conflict }
              message: { type: string }
  schemas:
    Claims:
      type: object
      description: Values by claim name, checked against the type's definitions.
      additionalProperties: true
    ClaimDefinition:
      type: object
      additionalProperties: false
      required: [name]
      properties:
        name: { type: string, example: course_date }
        label: { type: string }
        type: { type: string, enum: [string, number, boolean, date, object, array, pdf], default: string }
        required: { type: boolean }
        hidden: { type: boolean, description: Never on a public page or in mail. }
        ask: { type: boolean, description: The requester is asked for it. }
    TypeInput:
      type: object
      properties:
        value: { type: string, pattern: "^[a-z0-9_]{1,64}$", example: first_aid }
        label: { type: string, example: First aid }
        description: { type: string }
        format: &format { type: string, enum: [dc+sd-jwt, jwt_vc_json, ldp_vc], default: dc+sd-jwt }
        valid_for_days: &days { type: integer, nullable: true, description: With neither days nor months it never expires. }
        valid_for_months: &months { type: integer, nullable: true, description: "In place of days. 36 from 14 March 2024 last until 13 March 2027." }
        remind_days: &remind { type: array, items: { type: integer }, default: [30, 7], description: "How many days before the last the holder is reminded: up to five numbers, each 730 at most." }
        renewal_days: &renewal { type: integer, default: 30, description: How many days before the last the holder may ask to renew. }
        claims: &definitions { type: array, items: { $ref: "#/components/schemas/ClaimDefinition" } }
        evidence: &evidence { type: string, enum: [none, optional, required], default: none }
        evidence_hint: { type: string }
        criteria: { type: string, description: What someone must do to earn it. Open Badges carry it. }
        image_id: { type: string, nullable: true, description: From the offers API's image-upload. }
    Type:
      type: object
      additionalProperties: false
      required: [value, label, description, format, valid_for_days, claims, evidence, evidence_hint, image_id, image_url, created_at]
      properties:
        value: { type: string }
        label: { type: string }
        description: { type: string }
        format: *format
        valid_for_days: *days
        valid_for_months: *months
        remind_days: *remind
        renewal_days: *renewal
        claims: *definitions
        evidence: *evidence
        evidence_hint: { type: string }
        criteria: { type: string, description: What someone must do to earn it. Open Badges carry it. }
        image_id: &maybeText { type: string, nullable: true }
        image_url: *maybeText
        created_at: &time { type: string, format: date-time }
    Request:
      type: object
      additionalProperties: false
      required: [id, user_id, credential_type, status, requester_name, requester_email, requested_at, resolved_at, resolved_by, resolution_comment, note, claims, renewal]
      properties:
        id: { type: string, format: uuid }
        user_id: { type: string }
        credential_type: { type: string }
        status: { type: string, enum: [pending, approved, denied] }
        requester_name: { type: string }
        requester_email: { type: string }
        requested_at: *time
        resolved_at: &maybeTime { type: string, format: date-time, nullable: true }
        resolved_by: *maybeText
        resolution_comment: *maybeText
        note: { type: string }
        claims: { $ref: "#/components/schemas/Claims" }
        renewal: { type: boolean }
        obtained_on: &maybeDay { type: string, format: date, nullable: true }
        last_day: *maybeDay
        awarded_by: *maybeText
        number: *maybeText
        waiting_on: { type: string, nullable: true, description: '"requester" while an issuer waits for more.' }
        withdrawn: { type: boolean }
        corrects: { type: string, nullable: true, description: The grant that its holder asks to have corrected. }
        holder_name: { type: string, nullable: true, description: The name that such a request asks for. }
    Grant:
      type: object
      additionalProperties: false
      required: [id, user_id, credential_type, granted_by, granted_at, revoked_at, revoked_by, is_active, status, expires_at]
      properties:
        id: { type: string, format: uuid }
        user_id: { type: string }
        credential_type: { type: string }
        granted_by: *maybeText
        granted_at: *time
        revoked_at: *maybeTime
        revoked_by: *maybeText
        is_active: { type: boolean }
        status: { type: string, enum: [active, suspended, revoked, expired, superseded] }
        expires_at: *maybeTime
        holder_name: { type: string }
        obtained_on: *maybeDay
        last_day: *maybeDay
        awarded_by: *maybeText
        number: *maybeText
    Issuer:
      type: object
      additionalProperties: false
      required: [user_id, name, email, is_issuer, allowed_credentials]
      properties:
        user_id: { type: string }
        name: { type: string }
        email: { type: string }
        is_issuer: { type: boolean }
        allowed_credentials: { type: array, items: { type: string } }
    RoleStatus: { type: string, enum: [pending, approved, rejected] }
    RoleRequest:
      type: object
      additionalProperties: false
      required: [user_id, first_name, last_name, organization, email, status, created_at, decided_at]
      properties:
        user_id: { type: string }
        first_name: { type: string }
        last_name: { type: string }
        organization: { type: string }
        email: { type: string }
        status: { $ref: "#/components/schemas/RoleStatus" }
        created_at: *time
        decided_at: *maybeTime
    Workflow:
      type: object
      additionalProperties: false
      required: [id, title, description, status, start_at, proposer_id, created_at, roles, steps]
      properties:
        id: { type: string, format: uuid }
        title: { type: string }
        description: { type: string }
        status: { type: string, enum: [open, in_progress, completed, cancelled] }
        start_at: *maybeTime
        proposer_id: { type: string, description: A user_id. }
        created_at: *time
        roles:
          type: array
          items:
            type: object
            additionalProperties: false
            required: [id, title, required_credentials]
            properties:
              id: { type: string, format: uuid }
              title: { type: string }
              required_credentials: { type: array, items: { type: string } }
        steps: { type: array, items: { $ref: "#/components/schemas/Step" } }
    Step:
      type: object
      additionalProperties: false
      required: [id, step_order, title, description, role_id, status, assigned_improver_id, started_at, completed_at, note]
      properties:
        id: { type: string, format: uuid }
        step_order: { type: integer, minimum: 1 }
        title: { type: string }
        description: { type: string }
        role_id: { type: string, format: uuid }
        status: { type: string, enum: [locked, available, in_progress, completed] }
        assigned_improver_id: *maybeText
        started_at: *maybeTime
        completed_at: *maybeTime
        note: { type: string }
        lapsed_credentials:
          type: array
          items: { type: string }
          description: What the assignee no longer holds. Shown only to them, the proposer, admins and auditors, and only when there is any.
