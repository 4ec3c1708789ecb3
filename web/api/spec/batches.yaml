openapi: 3.0.3
info:
  title: Batches
  version: "1"
  description: >-
    A batch is the invitations of one action, usually one for each row of a file. Admins may call everything. Issuers handle the types in
    their scopes, and never invite themselves. Auditors read. No call returns a link: links go to their channels.
security:
  - bearer: []
tags:
  - name: Batches
paths:
  /api/v1/batch-invite/run:
    post:
      tags: [Batches]
      summary: Invite everyone in a file
      description: >-
        Checks each row, mints an invitation for those that pass and queues their mail, and then answers. Bad rows are rejected singly.
        A problem with the whole file or the mapping is 400, and stores nothing.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [emailSubject]
              properties:
                emailSubject: { type: string, maxLength: 200 }
                emailMessage: { type: string, maxLength: 2000, description: Replaces the mail's first paragraph. }
                csvBase64: { type: string, nullable: true, description: "A CSV, TSV, xlsx or ods file, or a list of addresses, of up to 50 MiB. Give this or tabularSourceId." }
                csvHeaders: { type: array, nullable: true, items: { type: string }, description: Names for the columns. The file's own header is used without them. }
                encoding: { type: string, description: "The code page, such as windows-1251, of a file that is neither Unicode nor Windows-1252." }
                sheet: { type: string, description: A workbook's sheet. }
                headerRow: { type: integer, description: "The row that names the columns. In a report with several lists, it chooses one." }
                skipHiddenRows: &skipHiddenRows { type: boolean, description: Leaves out the rows that a workbook hides or filters out. Without it they are invited too. }
                channelPreferences: &channels
                  type: array
                  description: "With out-of-band among them, a row needs a name but no address. A run goes by email if there are none."
                  items: { $ref: "#/components/schemas/ChannelPreference" }
                tabularSourceId: { type: string, nullable: true, description: The sourceId of an earlier run. Rows already invited from it are skipped. }
                saveAsAttributeSource: { type: object, nullable: true, required: [name], properties: { name: { type: string } }, description: Keeps the list for later runs. }
                businessKeyColumns: { type: array, nullable: true, items: { type: string }, description: "The columns that tell rows apart. By default the address does. Two people cannot be offered a credential at one address." }
                recipientColumn: &recipientColumn { type: string, description: "By default the column that holds the recipients' own addresses. Needed where two could." }
                mappingTemplateRef: &mappingTemplateRef { type: string, nullable: true, description: A saved mapping's id or name. }
                inlineColumns: &inlineColumns
                  type: array
                  nullable: true
                  description: Wins over a saved mapping. With neither, columns go to the claims of the same name or label.
                  items: { $ref: "#/components/schemas/ColumnMapping" }
                saveMappingAs: { type: string, nullable: true, description: Replaces any mapping of this name and type. }
                mode: { type: string, enum: [issuance, verification], default: issuance }
                credentialConfigurationId: &type { type: string, nullable: true, description: The type's value. }
                credentialFormat: { type: string, description: "If given, it must be the type's format." }
                organisationProfileId: { type: string, description: The profile to issue under. }
                invitationTtlIso8601: { type: string, default: P14D }
                landingUrlTemplate: { type: string, nullable: true, description: "A URL with {token} in it, in place of the invite page." }
                batchName: { type: string, nullable: true }
                requireIdentityCheck: &check { type: string, enum: [email_code, oidc] }
                dateOrder: &dateOrder { type: string, enum: [day-first, month-first], description: Needed where a column's dates read both ways. }
                decimalMark: &decimalMark { type: string, enum: [point, comma], description: Needed where a column's numbers read both ways. }
                factColumns: &factColumns
                  type: object
                  description: The columns that give these facts. Without it they are guessed from the headings, and with {} there are none.
                  properties: { obtainedOn: { type: string }, lastDay: { type: string }, awardedBy: { type: string }, number: { type: string } }
                includeHolders: &includeHolders { type: boolean, description: "Also invites those who hold the type, but never someone whose grant is suspended or was revoked." }
                includeInvited: &includeInvited { type: boolean, description: Also invites the rows that an earlier run of the source did. }
                dcqlQuery: &dcqlQuery { type: object, nullable: true, description: "For verification: what to ask for, in place of the type and claims." }
                claims: &claims { type: array, items: { type: string }, description: "For verification: the claims of the type to ask for." }
                verifierInstanceId: &kept { type: string, nullable: true, description: Only kept in each invitation's context. }
                clientId: *kept
                responseUri: *kept
                redirectUri: *kept
                nonce: *kept
                hookAllowList: { type: array, nullable: true, items: { type: string }, description: Only kept in each invitation's context. }
                originRef: { $ref: "#/components/schemas/InvitationOriginRef" }
      responses:
        "200":
          description: What became of the rows.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [sourceId, batchId, invitationBatchId, totalRowCount, emittedCount, rejectedAtMint, skipped, rejectedRecipients]
                properties:
                  sourceId: { type: string, description: The list. Unless kept it lasts for 7 days. }
                  batchId: { type: string, description: The same as invitationBatchId. }
                  invitationBatchId: { type: string }
                  totalRowCount: { type: integer }
                  emittedCount: { type: integer }
                  rejectedAtMint: &rejectedAtMint { type: integer, description: "Every row that got no invitation, the skipped included." }
                  skipped: &skipped { type: integer, description: "Rows whose people hold the type or were invited before, and hidden rows that were left out." }
                  rejectedRecipients: &rejectedRecipients { type: array, maxItems: 10000, items: { $ref: "#/components/schemas/RejectedRecipient" } }
                  hiddenRows: &hiddenRows { type: array, maxItems: 10000, items: { type: integer }, description: "The numbers of the hidden and filtered-out rows, if there are any, skipped or not." }
                  warnings: &warnings
                    type: array
                    description: What to know of the file as a whole, such as which of its lists was read.
                    items: { type: object, required: [message], properties: { row: { type: integer }, column: { type: string }, message: { type: string } } }
                  savedMappingTemplateId: { type: string, nullable: true }
                  savedAttributeSourceId: { type: string, nullable: true }
        4XX: &refused
          description: The call was refused.
          content: { application/json: { schema: { $ref: "#/components/schemas/ApiError" } } }
  /api/invitation/v1/invitations/batches:
    get:
      tags: [Batches]
      summary: List batches
      description: The newest first. A finished batch of more than 5,000 rows has here the counts with which it finished.
      parameters:
        - { name: state, in: query, schema: &state { type: string, enum: [PENDING, RUNNING, COMPLETED, PARTIAL, FAILED] } }
        - { name: createdBy, in: query, description: A person's UUID., schema: { type: string } }
        - { name: since, in: query, schema: { type: string, format: date-time } }
        - { name: limit, in: query, description: Clamped to between 1 and 100., schema: { type: integer, default: 20 } }
        - { name: offset, in: query, schema: { type: integer, default: 0 } }
        - { name: page, in: query, description: From 0., schema: { type: integer, default: 0 } }
        - { name: size, in: query, description: The same as limit., schema: { type: integer } }
      responses:
        "200":
          description: A page of batches.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [data, pagination]
                properties:
                  data:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [id, tenantId, name, createdAt, state, total, minted, delivered, failed, skipped]
                      properties: &summary
                        id: { type: string }
                        tenantId: { type: string }
                        name: { type: string }
                        state: *state
                        total: { type: integer }
                        minted: { type: integer, description: "Each recipient counts once, however often they were reminded." }
                        delivered: { type: integer, description: Links that a channel has taken. }
                        failed: { type: integer, description: "Rows with a problem, and links that could not be delivered." }
                        skipped: *skipped
                        createdBy: { type: string, nullable: true }
                        createdAt: { type: string, format: date-time }
                        completedAt: { type: string, format: date-time, nullable: true }
                  pagination:
                    type: object
                    additionalProperties: false
                    required: [limit, offset, page, size, total, totalPages, hasMore]
                    properties:
                      limit: { type: integer }
                      offset: { type: integer }
                      page: { type: integer }
                      size: { type: integer }
                      total: { type: integer }
                      totalPages: { type: integer }
                      hasMore: { type: boolean }
        4XX: *refused
    post:
      tags: [Batches]
      summary: Mint a batch
      description: >-
        From recipients given here, or from the list of an earlier run. A source item whose invitation is live or was used is skipped,
        so the call is safe to repeat. Without a channel nothing is delivered.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [source, ttlSeconds]
              properties:
                ttlSeconds: { type: integer, minimum: 1 }
                channelPreferences: *channels
                source:
                  oneOf:
                    - type: object
                      title: Direct
                      required: [type, recipients]
                      properties:
                        type: { type: string, enum: [direct] }
                        recipients:
                          type: array
                          maxItems: 10000
                          items:
                            type: object
                            required: [sourceItemId, action, scope, targetId, recipient]
                            properties:
                              sourceItemId: { type: string }
                              action: { type: string }
                              scope: { type: string }
                              targetId: { type: string }
                              recipient:
                                type: object
                                required: [primary]
                                properties:
                                  primary: { $ref: "#/components/schemas/ChannelAddress" }
                                  alternates: { type: array, items: { $ref: "#/components/schemas/ChannelAddress" } }
                              context: { type: object }
                              metadata: { type: object, description: Kept as context.metadata. }
                              channelPreferences: *channels
                              usagePolicy: &usagePolicy { type: string, enum: [SINGLE_USE, MULTI_USE] }
                              maxRedemptions: { type: integer, nullable: true }
                              originRef: { $ref: "#/components/schemas/InvitationOriginRef" }
                    - type: object
                      title: Tabular
                      required: [type, sourceId]
                      properties:
                        type: { type: string, enum: [tabular.batch] }
                        sourceId: { type: string }
                        batchId: { type: string, description: "An earlier run of the source, whose type, mapping and wording are then the defaults." }
                        action: { type: string, default: credential.issuance }
                        scope: { type: string, default: tabular.batch_row }
                        recipientColumn: *recipientColumn
                        channelPreferences: *channels
                        usagePolicy: *usagePolicy
                        maxRedemptions: { type: integer }
                        mappingTemplateRef: *mappingTemplateRef
                        inlineColumns: *inlineColumns
                        credentialConfigurationId: *type
                        issuerInstanceId: { type: string, nullable: true, description: Ignored. An organisation has one issuer. }
                        sharedContext: { type: object, nullable: true, description: The context of each invitation. }
                        requireIdentityCheck: *check
                        dateOrder: *dateOrder
                        decimalMark: *decimalMark
                        factColumns: *factColumns
                        includeHolders: *includeHolders
                        includeInvited: *includeInvited
                        skipHiddenRows: *skipHiddenRows
                        dcqlQuery: *dcqlQuery
                        claims: *claims
                        originRef: { $ref: "#/components/schemas/InvitationOriginRef" }
      responses:
        "200":
          description: What became of the recipients.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [result]
                properties:
                  result:
                    type: object
                    additionalProperties: false
                    required: [batchId, total, accepted, rejectedAtMint, skipped, rejectedRecipients]
                    properties:
                      batchId: { type: string }
                      total: { type: integer }
                      accepted: { type: integer }
                      rejectedAtMint: *rejectedAtMint
                      skipped: *skipped
                      rejectedRecipients: *rejectedRecipients
                      hiddenRows: *hiddenRows
                      warnings: *warnings
        4XX: *refused
  /api/invitation/v1/invitations/batches/{batchId}:
    get:
      tags: [Batches]
      summary: Get a batch
      description: With its source and today's counts. Its invitations are listed by /invitations?batchId=.
      parameters:
        - { name: batchId, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: The batch.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [id, tenantId, name, createdAt, state, total, minted, delivered, failed, skipped, opened, claimed, source]
                properties:
                  <<: *summary
                  opened: { type: integer }
                  claimed: { type: integer }
                  cancelledAt: { type: string, format: date-time, nullable: true }
                  source:
                    type: object
                    additionalProperties: false
                    required: [type]
                    properties:
                      type: { type: string, enum: [direct, tabular.batch] }
                      sourceId: { type: string }
                      batchId: { type: string }
                      action: { type: string }
                      credentialConfigurationId: { type: string }
                      recipientColumn: { type: string }
                      inlineColumns: { type: array, items: { $ref: "#/components/schemas/ColumnMapping" } }
                      originRef: { $ref: "#/components/schemas/InvitationOriginRef" }
        4XX: *refused
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer, bearerFormat: JWT }
  schemas:
    ApiError:
      type: object
      required: [code, message]
      properties:
        code: { type: string }
        message: { type: string }
        correlationId: { type: string }
        details: { type: object, description: The problems by field. }
    InvitationOriginRef:
      type: object
      nullable: true
      description: Your own note of where the invitations came from.
      required: [kind, id]
      properties: { kind: { type: string }, id: { type: string } }
    ChannelAddress:
      type: object
      required: [channel, address]
      properties: { channel: { type: string }, address: { type: string }, displayName: { type: string, nullable: true } }
    ChannelPreference:
      type: object
      required: [channel]
      properties:
        channel: { type: string, description: "email, webhook or out-of-band." }
        addressOverride: { type: string, nullable: true }
        configRef: { type: string, nullable: true }
        parameters: { type: object }
    ColumnMapping:
      type: object
      required: [sourceColumn, targetClaim]
      properties:
        sourceColumn: { type: string }
        targetClaim: { type: array, items: { type: string }, description: "A claim's name, and then any members of an object claim." }
        required: { type: boolean, description: Rejects a row where the value is empty. }
        dateOrder: *dateOrder
        decimalMark: *decimalMark
        transform:
          type: object
          required: [type]
          properties:
            type: { type: string, enum: [identity, constant, date-format, lower-case, upper-case, trim, split, concat] }
            value: { type: string, description: For constant. }
            sourceFormat: { type: string, description: "For date-format, such as dd/MM/yyyy. Without it any usual spelling is read." }
            targetFormat: { type: string, description: "For date-format, yyyy-MM-dd by default." }
            separator: { type: string, description: "For split a comma by default, and for concat a space." }
            index: { type: integer, description: "For split: the part, from 0, or from -1 at the end. Without it a list claim gets every part." }
            sources: { type: array, items: { type: string }, description: "For concat: the columns." }
    RejectedRecipient:
      type: object
      additionalProperties: false
      required: [sourceItemId, reason, errorCode]
      properties:
        sourceItemId: { type: string, description: "For a file, the row's number as a spreadsheet shows it." }
        reason: { type: string }
        errorCode:
          type: string
          enum: [INVALID_ROW, INVALID_RECIPIENT, INVALID_CLAIM, DUPLICATE, FORBIDDEN, NOT_FOUND, CONFLICT, CREDENTIAL_REVOKED, CREDENTIAL_SUSPENDED, ALREADY_HOLDS, ALREADY_MINTED, HIDDEN_ROW]
