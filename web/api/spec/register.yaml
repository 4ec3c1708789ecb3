openapi: 3.0.3
info:
  title: Register
  version: "1"
  description: >-
    The record of who holds what. A grant counts only while its status is active.
    Admins may call everything. Issuers reach the types in their scopes, and never change their own. Auditors read.
    Lists take page, limit, sortBy and filters as the credential offers API's do. Days are written 2027-03-13, in the organisation's time zone.
security:
  - bearer: []
tags:
  - name: Grants
  - name: Standing
  - name: Proof without a wallet
  - name: People and teams
  - name: Matrix
  - name: Imports
paths:
  /api/v1/grants:
    get:
      tags: [Grants]
      summary: List grants
      description: The newest first, with the exact total.
      parameters:
        - &page { name: page, in: query, description: From 1., schema: { type: integer, default: 1 } }
        - &limit { name: limit, in: query, description: A larger value counts as 100., schema: { type: integer, default: 20 } }
        - &sortBy { name: sortBy, in: query, description: "column:ASC or column:DESC. It can be repeated.", schema: &texts { type: array, items: { type: string } } }
        - { name: search, in: query, description: "Words in the holder's name, email or external id, or a part of the number.", schema: &text { type: string } }
        - { name: filter.id, in: query, schema: *texts }
        - { name: filter.personId, in: query, schema: *texts }
        - { name: filter.holderName, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.type, in: query, description: The type's value., schema: *texts }
        - { name: filter.status, in: query, description: "As in $in:active,suspended.", schema: *texts }
        - { name: filter.obtainedOn, in: query, schema: *texts }
        - { name: filter.lastDay, in: query, description: "As in $lte:2027-03-31.", schema: *texts }
        - { name: filter.awardedBy, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.number, in: query, schema: *texts }
        - { name: filter.createdAt, in: query, schema: *texts }
      responses:
        "200":
          description: One page of grants.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta, links]
                properties:
                  data: &grantList { type: array, items: { $ref: "#/components/schemas/Grant" } }
                  meta: &meta { type: object, description: "itemsPerPage, totalItems, currentPage, totalPages, sortBy and filter." }
                  links: &links { type: object, description: "current, and where there are such pages first, previous, next and last." }
        "400": &refused { $ref: "#/components/responses/Refused" }
        "401": *refused
        "403": *refused
        "422": *refused
  /api/v1/grants/{grant_id}:
    parameters: &grantId
      - { name: grant_id, in: path, required: true, schema: &uuid { type: string, format: uuid } }
    get:
      tags: [Grants]
      summary: Get a grant
      responses:
        "200": &grant
          description: The grant.
          content: { application/json: { schema: { $ref: "#/components/schemas/Grant" } } }
        "401": *refused
        "403": *refused
        "404": *refused
    patch:
      tags: [Grants]
      summary: Correct a grant
      description: >-
        Changes only what is sent; null clears a fact or a claim. The grant keeps its id and its public link, and the audit trail keeps
        what it said before. Every signed copy is revoked, and the holder is mailed a fresh one. A last day in the past makes it expired.
        It is 400 if nothing is different, and 409 for a grant that is revoked or superseded.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [reason]
              properties:
                reason: &reason { type: string, maxLength: 1000 }
                notify: &notify { type: boolean, default: true, description: Whether the holder is mailed. }
                holderName: *text
                obtainedOn: &day { type: string, format: date }
                lastDay: &maybeDay { type: string, format: date, nullable: true }
                awardedBy: &maybeText { type: string, nullable: true }
                number: *maybeText
                claims: &claims { type: object, additionalProperties: true, description: By claim name. }
      responses: &oneGrant { "200": *grant, "400": *refused, "401": *refused, "403": *refused, "404": *refused, "409": *refused }
  /api/v1/grants/{grant_id}/suspend:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: Suspend a grant
      description: >-
        It stops counting, and keeps its place: no request, offer or poster can give its holder the type meanwhile.
        SD-JWT copies read as suspended, and W3C copies are revoked. It is 409 unless the grant is active.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [reason]
              properties:
                reason: *reason
                until: &until { type: string, format: date, description: "The last day of the suspension. Without one, it lasts until it is reinstated." }
                notify: *notify
      responses: *oneGrant
  /api/v1/grants/{grant_id}/reinstate:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: End a suspension
      description: The grant keeps its dates. SD-JWT copies are valid again, and the holder of a W3C copy is mailed a fresh one.
      requestBody: &optionalReason
        content: { application/json: { schema: { type: object, properties: { reason: *reason, notify: *notify } } } }
      responses: *oneGrant
  /api/v1/grants/{grant_id}/revoke:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: Revoke a grant
      description: Ends every signed copy, and the holder's unclaimed offers of the type at any address they have had.
      requestBody: *optionalReason
      responses: *oneGrant
  /api/v1/grants/{grant_id}/restore:
    parameters: *grantId
    post:
      tags: [Standing]
      summary: Restore a mistaken revocation
      description: >-
        Answers with a new grant that has the old one's facts. The revoked grant and its copies stay revoked, its public link leads
        to the new one, and the holder is mailed a fresh copy. It is 409 if they have another grant of the type.
      requestBody:
        content: { application/json: { schema: { type: object, required: [reason], properties: { reason: *reason, notify: *notify } } } }
      responses: *oneGrant
  /api/v1/grants/suspend:
    post:
      tags: [Standing]
      summary: Suspend many grants
      description: All or none.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [grantIds, reason]
              properties: { grantIds: &ids { type: array, minItems: 1, maxItems: 10000, items: *uuid }, reason: *reason, until: *until, notify: *notify }
      responses: &manyGrants
        "200":
          description: The grants, in the order given.
          content: { application/json: { schema: *grantList } }
        "400": *refused
        "401": *refused
        "403": *refused
        "404": *refused
        "409": *refused
        "413": *refused
        "422": *refused
  /api/v1/grants/revoke:
    post:
      tags: [Standing]
      summary: Revoke many grants
      description: All or none.
      requestBody:
        content:
          application/json:
            schema: { type: object, required: [grantIds], properties: { grantIds: *ids, reason: *reason, notify: *notify } }
      responses: *manyGrants
  /api/v1/grants/export:
    get:
      tags: [Grants]
      summary: Export grants
      description: Every page of the list, by the same filters, search and order. Importing the file into an organisation with the same types gives it the same record.
      parameters:
        - &format { name: format, in: query, schema: { type: string, enum: [csv, xlsx], default: csv } }
      responses: &file
        "200":
          description: The file.
          content:
            text/csv: { schema: { type: string } }
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: { schema: { type: string, format: binary } }
        4XX: *refused
  /api/v1/grants/{grant_id}/certificate.pdf:
    parameters: *grantId
    get:
      tags: [Proof without a wallet]
      summary: Download a certificate
      description: >-
        For the holder, and for staff who may issue the type. It is 409 for a grant that is not active. It is also 409 if no font has one of
        its letters, and the message then has the address of a page to print.
      responses:
        "200": { description: The PDF., content: { application/pdf: { schema: { type: string, format: binary } } } }
        4XX: *refused
  /api/v1/grants/{grant_id}/badge.json:
    parameters: *grantId
    get:
      tags: [Proof without a wallet]
      summary: Download an Open Badge
      description: For the holder, and for staff who may issue the type. It is 409 for a grant that is not active.
      responses:
        "200": { description: A signed OpenBadgeCredential of Open Badges 3.0., content: { application/json: { schema: { type: object } } } }
        4XX: *refused
  /api/v1/grants/{grant_id}/badge.png:
    parameters: *grantId
    get:
      tags: [Proof without a wallet]
      summary: Download a baked Open Badge
      responses:
        "200": { description: "The type's image, with the same badge in it.", content: { image/png: { schema: { type: string, format: binary } } } }
        4XX: *refused
  /api/v1/people/{person_id}/card:
    parameters:
      - { name: person_id, in: path, required: true, schema: *uuid }
    post:
      tags: [Proof without a wallet]
      summary: Give a person a new card
      description: It ends any card that they had. For issuers and admins.
      responses:
        "201":
          description: The card.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [url, code]
                properties:
                  url: { type: string, description: What its QR code holds. }
                  code: { type: string, description: What a checker can type instead., example: 7K2M-9QXA }
        4XX: *refused
  /api/v1/people:
    get:
      tags: [People and teams]
      summary: List people
      parameters:
        - *page
        - *limit
        - *sortBy
        - &search { name: search, in: query, description: "Words in the name, email or external id.", schema: *text }
        - &team { name: team, in: query, description: Only the members of this team., schema: *uuid }
        - { name: filter.id, in: query, schema: *texts }
        - { name: filter.name, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.email, in: query, description: Without regard to case., schema: *texts }
        - { name: filter.externalId, in: query, schema: *texts }
        - { name: filter.roles, in: query, schema: *texts }
        - { name: filter.createdAt, in: query, schema: *texts }
      responses:
        "200":
          description: One page of people.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta, links]
                properties: { data: { type: array, items: { $ref: "#/components/schemas/Person" } }, meta: *meta, links: *links }
        4XX: *refused
  /api/v1/teams:
    get:
      tags: [People and teams]
      summary: List teams
      description: Teams are for admins.
      parameters: [*page, *limit, *sortBy, { name: filter.name, in: query, description: Without regard to case., schema: *texts }]
      responses:
        "200":
          description: One page of teams.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta, links]
                properties: { data: { type: array, items: { $ref: "#/components/schemas/Team" } }, meta: *meta, links: *links }
        4XX: *refused
    post:
      tags: [People and teams]
      summary: Create a team
      description: Only the name is needed. No two teams have the same one, whatever its case.
      requestBody: &teamInput
        content:
          application/json:
            schema:
              type: object
              properties:
                name: { type: string, maxLength: 100, example: Crew B }
                requiredTypes: { type: array, items: { type: string }, description: The types' values. }
                memberIds: &people { type: array, items: { type: string } }
                managerIds: *people
      responses:
        "201": &oneTeam
          description: The team.
          content: { application/json: { schema: { $ref: "#/components/schemas/Team" } } }
        4XX: *refused
  /api/v1/teams/{team_id}:
    parameters:
      - { name: team_id, in: path, required: true, schema: *uuid }
    get:
      tags: [People and teams]
      summary: Get a team
      responses: &teamAnswers { "200": *oneTeam, 4XX: *refused }
    put:
      tags: [People and teams]
      summary: Change a team
      description: A list that is sent replaces the team's. Whatever is not sent stays.
      requestBody: *teamInput
      responses: *teamAnswers
    delete:
      tags: [People and teams]
      summary: Delete a team
      description: Answers with the team as it was. Its people and their grants stay.
      responses: *teamAnswers
  /api/v1/matrix:
    get:
      tags: [Matrix]
      summary: Read who lacks what
      description: >-
        A row for each person, by name. An issuer gets the cells of their own types. A manager gets their teams' members, with the types
        that are required of them. Ready goes by all that a person's teams require, whatever the caller may see.
      parameters:
        - *page
        - *limit
        - *sortBy
        - *search
        - *team
        - &type { name: type, in: query, description: "A type's value, which is then the only cell.", schema: *text }
        - &state
          name: state
          in: query
          description: Only those with a cell in this state. Lacking is any state that does not count. Without a type, it and missing look only at what is required.
          schema: { type: string, enum: [ready, not-ready, lacking, valid, expiring, expired, suspended, revoked, pending, missing] }
        - &asOf { name: asOf, in: query, description: "A coming day, at whose start the matrix is read.", schema: *day }
        - &within { name: withinDays, in: query, description: How near its last day a grant is expiring., schema: { type: integer, default: 30, minimum: 0, maximum: 3650 } }
      responses:
        "200":
          description: One page of rows.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, meta, links]
                properties: { data: { type: array, items: { $ref: "#/components/schemas/Row" } }, meta: *meta, links: *links }
        4XX: *refused
  /api/v1/matrix/export:
    get:
      tags: [Matrix]
      summary: Export the matrix
      parameters: [*format, *search, *team, *type, *state, *asOf, *within]
      responses: *file
  /api/v1/imports:
    post:
      tags: [Imports]
      summary: Import a spreadsheet
      description: >-
        Makes people, teams and grants, mails nobody, and answers when it has finished. Imports are for admins. Bad rows are rejected singly.
        A question about the file is 400, and stores nothing. While another import runs it is 409.
      parameters:
        - { name: dryRun, in: query, description: "Says what it would do, and stores nothing.", schema: &flag { type: boolean } }
        - { name: createTypes, in: query, description: "Creates the types that are missing, in place of rejecting their rows.", schema: *flag }
        - { name: dateOrder, in: query, description: For dates that read both ways., schema: { type: string, enum: [day-first, month-first] } }
        - { name: cells, in: query, description: "What a grid's dates are, where its headings do not say.", schema: { type: string, enum: [last-day, obtained] } }
        - { name: type, in: query, description: The label or value of the type of a list that has no column for it., schema: *text }
        - { name: column, in: query, description: "What a column holds, as its heading, a colon and one of name, family_name, email, external_id, team, disabled, qualification, status, obtained_on, last_day, valid_for, awarded_by, number, holder_name, claim, grid or none.", schema: *texts }
        - { name: match, in: query, description: "Who a doubtful row is: 12:new, 12:skip, or 12: and a person's id.", schema: *texts }
        - { name: doubtful, in: query, description: The answer for the doubtful rows that have no match., schema: { type: string, enum: [new, skip] } }
        - { name: skipHiddenRows, in: query, schema: *flag }
        - { name: encoding, in: query, description: "The code page, such as windows-1251.", schema: *text }
        - { name: sheet, in: query, schema: *text }
        - { name: headerRow, in: query, schema: { type: integer } }
        - { name: fileName, in: query, description: What the list of imports calls it., schema: *text }
      requestBody:
        description: "The file itself, of up to 50 MiB: CSV, xlsx or ods."
        content: { "*/*": { schema: { type: string, format: binary } } }
      responses:
        "200":
          description: What became of the file.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [id, people, grants, rejected, warnings]
                properties:
                  id: { type: string, nullable: true, description: Null for a dry run. }
                  people: { type: object, properties: { created: &count { type: integer }, updated: *count, unchanged: *count } }
                  grants:
                    type: object
                    description: Those that renew a grant, and those that have already expired, are among the created.
                    properties: { created: *count, unchanged: *count, renewed: *count, expired: *count }
                  newTypes: *texts
                  newTeams: *texts
                  rejected: &notes
                    type: array
                    items: { type: object, properties: { row: { type: integer, description: 0 for the whole file. }, name: *text, column: *text, message: *text } }
                  warnings: *notes
        4XX: *refused
  /api/v1/imports/{import_id}/withdraw:
    post:
      tags: [Imports]
      summary: Withdraw an import
      description: Undoes all of it. It is 409 once someone has acted on its records, or after 90 days.
      parameters:
        - { name: import_id, in: path, required: true, schema: *uuid }
      responses:
        "204": { description: It is withdrawn. }
        4XX: *refused
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  responses:
    Refused:
      description: The call was refused, and changed nothing.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [statusCode, error, message]
            properties: { statusCode: { type: integer }, error: *text, message: *text }
  schemas:
    Grant:
      type: object
      additionalProperties: false
      required: [id, personId, holderName, type, status, obtainedOn, lastDay, awardedBy, number, claims, organisationProfileId, createdAt]
      properties:
        id: *uuid
        personId: *uuid
        holderName: { type: string, description: "Fixed when the grant is made, whatever the account is later called. Empty if none was known." }
        type: { type: string, description: The type's value. }
        status: { type: string, enum: [active, suspended, revoked, expired, superseded] }
        obtainedOn: *day
        lastDay: { type: string, format: date, nullable: true, description: Null if it never expires. }
        awardedBy: { type: string, nullable: true, description: "An outside body. The organisation has then checked the credential, not awarded it." }
        number: *maybeText
        claims: *claims
        organisationProfileId: *uuid
        createdAt: &time { type: string, format: date-time }
        renews: { type: string, format: uuid, description: The grant that it superseded. }
        restores: { type: string, format: uuid, description: The revoked grant that it restores. }
        suspendedAt: *time
        suspendedUntil: *day
        suspensionReason: *text
        revokedAt: *time
        revocationReason: *text
    Person:
      type: object
      additionalProperties: false
      required: [id, name, email, externalId, userId, roles, teamIds, disabled, createdAt]
      properties:
        id: *uuid
        name: *text
        email: *maybeText
        externalId: *maybeText
        userId: { type: string, description: How the qualifications API knows them. }
        roles: *texts
        teamIds: *texts
        disabled: *flag
        createdAt: *time
    Team:
      type: object
      additionalProperties: false
      required: [id, name, requiredTypes, memberIds, managerIds]
      properties:
        id: *uuid
        name: *text
        requiredTypes: *texts
        memberIds: *people
        managerIds: *people
        joinUrl: { type: string, description: Whoever joins by this link is in the team. }
        createdAt: *time
    Row:
      type: object
      additionalProperties: false
      required: [personId, name, ready, cells]
      properties:
        personId: *uuid
        name: *text
        ready: { type: boolean, description: "They are not disabled, and every type that their teams require counts." }
        disabled: *flag
        cells:
          type: object
          description: By the type's value.
          additionalProperties:
            type: object
            additionalProperties: false
            required: [state, required, lastDay]
            properties:
              state: { type: string, enum: [valid, expiring, expired, suspended, revoked, pending, missing] }
              required: *flag
              lastDay: { type: string, format: date, nullable: true }
