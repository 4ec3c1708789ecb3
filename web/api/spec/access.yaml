openapi: 3.0.3
info:
  title: Access credentials
  version: "3"
  description: >-
    People, the PINs, cards and phone passes that they open doors with, and the check that a door makes.
    Every call needs an admin's token with a scope. account.person allows everything, account.person.readonly allows GET,
    and access.check allows only the door check. Lists are bare arrays, with the headers Total and Per-Page.
    A body that is not JSON is 400; a field that is wrong is 422.
security:
  - bearer: []
tags:
  - name: Credential types
  - name: People
  - name: Credentials
  - name: Doors
paths:
  /api/3/credential_types:
    get:
      tags: [Credential types]
      summary: List the kinds of credential
      description: Each organisation has its own ids. hid_mobile is listed once HID is set up.
      parameters: &paging
        - &page { name: page, in: query, schema: { type: integer, minimum: 1, default: 1 } }
        - { name: per_page, in: query, description: At most 500., schema: { type: integer, minimum: 1, default: 500 } }
      responses:
        "200":
          description: The kinds.
          headers: &totals
            Total: { required: true, description: How many there are on all pages., schema: { type: integer } }
            Per-Page: { required: true, description: The page size that was used., schema: { type: integer } }
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/CredentialType" } } } }
        "401": &refused { $ref: "#/components/responses/Refused" }
        "403": *refused
        "422": &invalid { $ref: "#/components/responses/Invalid" }
  /api/3/credential_types/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer } }
    put:
      tags: [Credential types]
      summary: Tie a kind to a qualification
      description: From then on, credentials of this kind open doors only while their holder has an active grant of it. null lifts the rule.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                required_credential: { type: string, nullable: true, description: A qualification's value., example: site_safety }
      responses:
        "200":
          description: The kind.
          content: { application/json: { schema: { $ref: "#/components/schemas/CredentialType" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "422": *invalid
  /api/3/people:
    get:
      tags: [People]
      summary: List people
      description: By id, those who are disabled included.
      parameters:
        - *page
        - { name: per_page, in: query, description: At most 100., schema: { type: integer, minimum: 1, default: 50 } }
        - { name: email, in: query, description: The whole address in any case., schema: { type: string } }
        - { name: system_id, in: query, schema: { type: string } }
        - { name: since, in: query, description: Only those changed at or after this time or day., schema: { type: string } }
      responses:
        "200":
          description: One page.
          headers: *totals
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Person" } } } }
        "401": *refused
        "403": *refused
        "422": *invalid
    post:
      tags: [People]
      summary: Create a person
      description: A first or a last name is required. They get no role in Laurel, and no mail.
      requestBody: &personBody
        content: { application/json: { schema: { $ref: "#/components/schemas/PersonInput" } } }
      responses:
        "201": &person
          description: The person.
          content: { application/json: { schema: { $ref: "#/components/schemas/Person" } } }
        "400": *refused
        "401": *refused
        "403": *refused
        "413": *refused
        "422": *invalid
  /api/3/people/{person_id}:
    parameters:
      - &personID { name: person_id, in: path, required: true, schema: { type: integer } }
    get:
      tags: [People]
      summary: Fetch a person
      responses: { "200": *person, "401": *refused, "403": *refused, "404": *refused }
    put:
      tags: [People]
      summary: Update a person
      description: >-
        Changes only the fields that are sent. For staff, enabled governs only their doors, and email cannot be changed: that is 422, except
        that a proposer's is left as it is. Disabling the last admin is 409. Anyone else whose email is changed loses their password.
      requestBody: *personBody
      responses: { "201": *person, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused, "422": *invalid }
    delete:
      tags: [People]
      summary: Disable a person
      description: They and their credentials are kept, and open nothing until they are enabled again. Unless they are staff, their sessions and tokens end and they cannot sign in.
      responses:
        "200":
          description: Disabled.
          content:
            application/json:
              schema: { type: object, additionalProperties: false, required: [result], properties: { result: { type: string, enum: [ok] } } }
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
  /api/3/people/{person_id}/credentials:
    parameters: [*personID]
    get:
      tags: [Credentials]
      summary: List a person's credentials
      parameters: *paging
      responses:
        "200":
          description: At most one of each kind.
          headers: *totals
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Credential" } } } }
        "401": *refused
        "403": *refused
        "404": *refused
        "422": *invalid
    post:
      tags: [Credentials]
      summary: Give a person a credential
      description: >-
        A plain body is answered with an array of one, and with 200 if the person already has that kind.
        A body wrapped in person_credential is answered with an object, and with 409 if they do.
      requestBody: &credentialBody
        content: { application/json: { schema: { $ref: "#/components/schemas/CredentialInput" } } }
      responses:
        "200": &existing
          description: The one that they already have, unchanged.
          content: &oneOrList
            application/json:
              schema:
                oneOf:
                  - { $ref: "#/components/schemas/Credential" }
                  - { type: array, minItems: 1, maxItems: 1, items: { $ref: "#/components/schemas/Credential" } }
        "201": &created { description: The new credential., content: *oneOrList }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409":
          description: The one that they already have, for a wrapped body.
          content: &one { application/json: { schema: { $ref: "#/components/schemas/Credential" } } }
        "422": *invalid
  /api/3/credentials:
    post:
      tags: [Credentials]
      summary: Create a credential
      description: >-
        person_id and credential_type_id are required. A PIN or a card is answered with an array of one, and a mobile credential with an object.
        HID Mobile Access must be set up, and needs a person with a valid email address.
      requestBody: *credentialBody
      responses: { "200": *existing, "201": *created, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "413": *refused, "422": *invalid }
  /api/3/credentials/{id}:
    parameters:
      - &id { name: id, in: path, required: true, schema: { type: string, format: uuid } }
    get: &get
      tags: [Credentials]
      summary: Fetch a credential
      description: Fetching acknowledges the webhooks sent about it. Each answer that holds a pass's url is an audit event.
      parameters:
        - { name: ack_token, in: query, description: Acknowledges only the webhook that carried it., schema: { type: string } }
      responses: { "200": &credential { description: The credential., content: *one }, "401": *refused, "403": *refused, "404": *refused }
    put: &put
      tags: [Credentials]
      summary: Change a PIN or a card number
      description: Only value can change. Another credential_type_id or person_id is 422, and so is any update of a mobile credential.
      requestBody: *credentialBody
      responses: { "200": *credential, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "422": *invalid }
    delete: &delete
      tags: [Credentials]
      summary: Delete a credential
      description: The door check refuses it at once. A job then ends it at Apple, Google or HID.
      responses:
        "202": { description: "An HID invitation was deleted, and is being withdrawn." }
        "204": { description: Deleted. }
        "401": *refused
        "403": *refused
        "404": *refused
  /api/3/credential/{id}:
    parameters: [*id]
    delete: *delete
  /api/3/people/{person_id}/credentials/{id}:
    parameters: [*personID, *id]
    get: *get
    put: *put
    delete: *delete
  /api/3/access_checks:
    post:
      tags: [Doors]
      summary: Ask whether a value opens the door
      description: >-
        Reads the credential, the person, their dates and their grant as they are now, and audits the answer.
        After 20 unknown values of one kind from one address in a minute, every check of that kind from there is 429 until the minute ends.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [credential_type_id, value]
              properties:
                credential_type_id: { type: integer }
                value: { type: string, description: "A PIN, a card number, the text of a pass's QR code, or an HID credential's card number." }
      responses:
        "200":
          description: The answer, granted or not.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [granted, person_id, reason]
                properties:
                  granted: { type: boolean }
                  person_id: { type: integer, nullable: true, description: null for an unknown value. }
                  reason:
                    type: string
                    enum: [ok, unknown_credential, person_disabled, not_yet_valid, no_longer_valid, qualification_missing, qualification_revoked, qualification_suspended, qualification_expired]
        "400": *refused
        "401": *refused
        "403": *refused
        "422": *invalid
        "429": *refused
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  responses:
    Refused:
      description: Why not.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [error, error_description]
            properties: { error: { type: string }, error_description: { type: string } }
    Invalid:
      description: What is wrong, by field.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [error, error_description, errors]
            properties:
              error: { type: string }
              error_description: { type: string }
              errors: { type: object, additionalProperties: { type: array, items: { type: string } } }
  schemas:
    CredentialType:
      type: object
      additionalProperties: false
      required: [id, label, slug, code, required_credential]
      properties:
        id: { type: integer }
        label: { type: string }
        slug: { type: string, enum: [pin, card, wallet_pass, hid_mobile] }
        code: { type: string, description: The same as slug. }
        required_credential: { type: string, nullable: true, description: The value of the qualification that it requires. }
    PersonInput:
      type: object
      description: It may be wrapped in person. null clears a field, apart from enabled and pin, which it leaves alone.
      properties:
        first_name: { type: string, maxLength: 100 }
        last_name: { type: string, maxLength: 100 }
        email: &text { type: string, nullable: true }
        enabled: { type: boolean, default: true }
        system_id: { type: string, nullable: true, description: "The person's external id, unique in the organisation." }
        department: *text
        job_title: *text
        mobile: *text
        valid_from: { type: string, nullable: true, description: "A time, or a day from its start in the organisation's time zone." }
        valid_to: { type: string, nullable: true, description: "A time, or a day until its end." }
        groups: &numbers { type: array, maxItems: 1000, items: { type: integer }, description: Kept for the caller. They grant nothing in Laurel. }
        roles: *numbers
        pin: { type: string, nullable: true, description: "4 to 7 digits, ****** for a random one, or an empty string to delete it." }
    Person:
      type: object
      additionalProperties: false
      required: [id, first_name, last_name, email, enabled, system_id, department, job_title, mobile, valid_from, valid_to, groups, roles, pin]
      properties:
        id: { type: integer }
        first_name: { type: string }
        last_name: { type: string }
        email: *text
        enabled: { type: boolean }
        system_id: *text
        department: *text
        job_title: *text
        mobile: *text
        valid_from: &time { type: string, format: date-time, nullable: true }
        valid_to: *time
        groups: *numbers
        roles: *numbers
        pin: { type: string, nullable: true, pattern: "^[0-9]{4,7}$" }
    CredentialInput:
      type: object
      description: It may be wrapped in person_credential.
      properties:
        person_id: { type: integer }
        credential_type_id: { type: integer }
        value:
          type: string
          description: >-
            A card number, or a PIN of 4 to 7 digits. For a random PIN send ******, or an asterisk for each digit, or on creation nothing.
            It is ignored when creating a mobile credential.
    Credential:
      type: object
      additionalProperties: false
      required: [id, person_id, credential_type_id, label]
      properties:
        id: { type: string, format: uuid }
        person_id: { type: integer }
        credential_type_id: { type: integer }
        label: { type: string }
        value: { type: string, description: Of a PIN or a card. }
        status:
          type: string
          enum: [invited, added_to_wallet, active, suspended]
          description: A wallet pass is invited or added_to_wallet. An HID credential is invited, active, or suspended while it is not in force.
        url: { type: string, description: "Of an invited wallet pass. Whoever has it can add the pass, so neither store nor log it." }
        wallet_type: { type: string, enum: [apple, google], description: Of a pass that is added_to_wallet. }
        invitation_code: { type: string, description: "Of an invited HID credential, if the organisation sends codes itself." }
        invitation_expires_at: { type: string, format: date-time }
