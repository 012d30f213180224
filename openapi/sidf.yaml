openapi: 3.0.3
info:
  title: sidf
  version: 1.0.0
  description: >-
    Turns a concealed subscriber identifier (SUCI) into the permanent one (SUPI). The deconceal operation is
    wire-compatible with Nudm_UEIdentifier of 3GPP TS 29.503; the operations under /sidf/v1 are this project's own.
    Unknown JSON members are ignored. A body with no content type, or with the form type that curl sends by default,
    is read as JSON. Errors carry the header "Server: UDM-<instance id>".
  license:
    name: Apache-2.0
servers:
  - url: http://127.0.0.1:7777
    description: The sbi listener. HTTP/2 only, in cleartext with prior knowledge or over TLS.
  - url: http://127.0.0.1:8080
    description: The ops listener. HTTP/1.1; it serves the API only when ops.api is on.
security:
  - {}
  - nrfToken: [nudm-ueid]
paths:
  /nudm-ueid/v1/deconceal:
    post:
      operationId: Deconceal
      summary: Give the SUPI of one SUCI
      requestBody:
        required: true
        description: At most 64 KiB.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DeconcealRequest'
      responses:
        '200':
          description: The SUPI.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Deconcealed'
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '404': {$ref: '#/components/responses/NotFound'}
        '405': {$ref: '#/components/responses/WrongMethod'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/WrongContentType'}
        '501': {$ref: '#/components/responses/UnsupportedScheme'}
        '503': {$ref: '#/components/responses/Unavailable'}
        4XX: {$ref: '#/components/responses/OtherProblem'}
        5XX: {$ref: '#/components/responses/OtherProblem'}
  /sidf/v1/deconceal-batch:
    post:
      operationId: DeconcealBatch
      summary: Give a result for each of up to 1,000 SUCIs
      requestBody:
        required: true
        description: At most 4 MiB.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchRequest'
      responses:
        '200':
          description: One result for each SUCI, in order. A refused SUCI does not affect the others.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchResponse'
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        '413': {$ref: '#/components/responses/TooLarge'}
        '415': {$ref: '#/components/responses/WrongContentType'}
        '503': {$ref: '#/components/responses/Unavailable'}
        4XX: {$ref: '#/components/responses/OtherProblem'}
        5XX: {$ref: '#/components/responses/OtherProblem'}
  /sidf/v1/inspect:
    post:
      operationId: Inspect
      summary: Give the fields of a SUCI and its other forms, using no key
      requestBody:
        required: true
        description: At most 64 KiB.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InspectRequest'
      responses:
        '200':
          description: The fields.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Inspection'
        '400': {$ref: '#/components/responses/BadRequest'}
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        4XX: {$ref: '#/components/responses/OtherProblem'}
        5XX: {$ref: '#/components/responses/OtherProblem'}
  /sidf/v1/keys:
    get:
      operationId: ListKeys
      summary: List the public keys
      responses:
        '200':
          description: The keys, in the order of the configuration.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeyList'
        '401': {$ref: '#/components/responses/Unauthorized'}
        '403': {$ref: '#/components/responses/Forbidden'}
        4XX: {$ref: '#/components/responses/OtherProblem'}
        5XX: {$ref: '#/components/responses/OtherProblem'}
  /healthz:
    get:
      operationId: Health
      summary: Whether the process serves
      security: []
      responses:
        '200': {$ref: '#/components/responses/Healthy'}
  /readyz:
    get:
      operationId: Readiness
      summary: Whether new requests should be sent here
      security: []
      responses:
        '200': {$ref: '#/components/responses/Healthy'}
        '503': {$ref: '#/components/responses/Unavailable'}
  /metrics:
    get:
      operationId: Metrics
      summary: Prometheus metrics, on the ops listener only
      security: []
      responses:
        '200':
          description: The Prometheus text format.
          content:
            text/plain:
              schema: {type: string}
  /:
    get:
      operationId: InspectorPage
      summary: The inspector page, on the ops listener only
      description: The paths under /inspector/ belong to this page, and are no part of the API.
      security: []
      responses:
        '200':
          description: The page.
          headers:
            Content-Security-Policy:
              required: true
              schema: {type: string}
          content:
            text/html:
              schema: {type: string}
  /openapi.yaml:
    get:
      operationId: Description
      summary: This description, on the ops listener only
      security: []
      responses:
        '200':
          description: OpenAPI 3.0.
          content:
            application/yaml:
              schema: {type: string}
components:
  securitySchemes:
    nrfToken:
      type: oauth2
      description: Required when sbi.oauth2 is set.
      flows:
        clientCredentials:
          tokenUrl: https://nrf.example/oauth2/token
          scopes:
            nudm-ueid: Use every operation of the API
  responses:
    Healthy:
      description: All is well.
      content:
        application/json:
          schema:
            $ref: '#/components/schemas/HealthStatus'
    BadRequest:
      description: >-
        INVALID_MSG_FORMAT: no JSON object, or nested deeper than 32. MANDATORY_IE_MISSING: the member is absent.
        MANDATORY_IE_INCORRECT: it is no SUCI, and detail names the field at fault.
      content: &problem
        application/problem+json:
          schema:
            $ref: '#/components/schemas/ProblemDetails'
    Unauthorized:
      description: TOKEN_MISSING, or TOKEN_INVALID if its signature or a claim fails.
      headers:
        WWW-Authenticate:
          required: true
          schema: {type: string}
      content: *problem
    Forbidden:
      description: >-
        INVALID_HN_PUBLIC_KEY_IDENTIFIER: no key has this id and scheme. INVALID_SCHEME_OUTPUT: the key does not open
        it, or its point is uncompressed and the setting refuse lists those; the body is the same whatever the reason.
        INSUFFICIENT_SCOPE, with WWW-Authenticate: the token's scope lacks nudm-ueid. ORIGIN_NOT_ALLOWED, on the ops
        listener: the request has an Origin that is not its own Host, or that host is not localhost, an IP address or
        in ops.hosts.
      content: *problem
    NotFound:
      description: >-
        USER_NOT_FOUND: the home network or routing indicator is not served. RESOURCE_URI_STRUCTURE_NOT_FOUND: this
        listener has no such path.
      content: *problem
    WrongMethod:
      description: METHOD_NOT_ALLOWED.
      headers:
        Allow:
          required: true
          schema: {type: string}
      content: *problem
    TooLarge:
      description: PAYLOAD_TOO_LARGE.
      content: *problem
    WrongContentType:
      description: UNSUPPORTED_MEDIA_TYPE. The body is of another type, or compressed.
      content: *problem
    UnsupportedScheme:
      description: >-
        UNSUPPORTED_PROTECTION_SCHEME. The scheme is 3 to 11, or 12 to 15 and no key uses it, or the null scheme and the
        setting refuse lists it.
      content: *problem
    Unavailable:
      description: >-
        NF_CONGESTION: sidf is overloaded. SYSTEM_FAILURE: the key's HSM is lost, or the audit file cannot be written.
        /readyz gives SYSTEM_FAILURE if the audit file cannot be written, no key is usable or a certificate has expired,
        and NF_SERVICE_FAILOVER while sidf is stopping.
      headers:
        Retry-After:
          required: true
          schema: {type: integer}
      content: *problem
    OtherProblem:
      description: >-
        408 TIMED_OUT_REQUEST: the request did not arrive in time. 431 INVALID_MSG_FORMAT: its headers exceed 32 KiB.
        505 UNSPECIFIED_MSG_FAILURE: it was sent to the sbi listener in HTTP/1.1.
      content: *problem
  schemas:
    Suci:
      type: string
      maxLength: 16384
      description: A service string (TS 29.503 annex C), a NAI (TS 23.003 28.7.3), or NAS octets in hex (TS 24.501).
      example: suci-0-001-01-0-0-0-0123456789
    Supi:
      type: string
      pattern: '^(imsi-[0-9]{6,15}|(nai|gli|gci)-.*@.+)$'
      example: imsi-001010123456789
    Hex:
      type: string
      pattern: '^([0-9a-f]{2})*$'
    DeconcealRequest:
      type: object
      required: [suci]
      properties:
        suci: {$ref: '#/components/schemas/Suci'}
    Deconcealed:
      type: object
      required: [supi]
      properties:
        supi: {$ref: '#/components/schemas/Supi'}
    BatchRequest:
      type: object
      required: [sucis]
      properties:
        sucis:
          type: array
          maxItems: 1000
          items: {$ref: '#/components/schemas/Suci'}
    BatchResponse:
      type: object
      required: [results]
      properties:
        results:
          type: array
          items: {$ref: '#/components/schemas/BatchResult'}
    BatchResult:
      type: object
      description: Has either supi or error.
      minProperties: 1
      maxProperties: 1
      properties:
        supi: {$ref: '#/components/schemas/Supi'}
        error: {$ref: '#/components/schemas/ProblemDetails'}
    InspectRequest:
      type: object
      required: [suci]
      properties:
        suci:
          type: string
          description: >-
            A SUCI, or a paste that holds exactly one: a NAS message, a card's answer, a hex dump, an array or a line of
            text.
    Inspection:
      type: object
      required: [supiType, routingIndicator, scheme, schemeId, keyId, forms]
      properties:
        supiType: {type: string, enum: [imsi, nai, gli, gci]}
        mcc: {type: string, pattern: '^[0-9]{3}$'}
        mnc: {type: string, pattern: '^[0-9]{2,3}$'}
        realm: {type: string}
        nid: {type: string}
        routingIndicator: {type: string, pattern: '^[0-9]{1,4}$'}
        scheme:
          type: string
          enum: ['null', A, B, mlkem768, mlkem768-x25519, reserved, operator-specific]
        schemeId: {type: integer, minimum: 0, maximum: 15}
        keyId: {type: integer, minimum: 0, maximum: 255}
        msin: {type: string, description: Under the null scheme.}
        username: {type: string, description: Under the null scheme.}
        encapsulation: {$ref: '#/components/schemas/Hex'}
        ciphertext: {$ref: '#/components/schemas/Hex'}
        tag: {$ref: '#/components/schemas/Hex'}
        digest:
          type: string
          pattern: '^[0-9a-f]{32}$'
          description: Names the SUCI in the audit trail. Absent under the null scheme.
        schemeOutput:
          description: In place of the three parts, when the scheme is unknown or the length does not fit it.
          allOf: [{$ref: '#/components/schemas/Hex'}]
        warning: {type: string}
        doubt:
          type: string
          description: Present if the MNC of a concealed NAI may have 2 or 3 digits. mnc is then as the realm writes it.
        recognised:
          type: string
          description: What the paste was read as. Absent for a bare SUCI.
          example: a Registration Request
        forms: {$ref: '#/components/schemas/SuciForms'}
    SuciForms:
      type: object
      description: The same SUCI in each form that can hold it.
      properties:
        serviceString: {type: string}
        nai: {type: string}
        nas: {$ref: '#/components/schemas/Hex'}
    KeyList:
      type: object
      required: [keys]
      properties:
        keys:
          type: array
          items: {$ref: '#/components/schemas/PublicKey'}
    PublicKey:
      type: object
      required: [id, scheme, schemeId, publicKey, testKey]
      properties:
        id: {type: integer, minimum: 0, maximum: 255}
        anyId:
          type: boolean
          description: Present if the key serves each id of its scheme that no other key has. id is then one of those.
        scheme: {type: string, enum: [A, B, mlkem768, mlkem768-x25519]}
        schemeId: {type: integer, minimum: 1, maximum: 15}
        publicKey: {$ref: '#/components/schemas/Hex'}
        network: {type: string, description: The one PLMN or realm that the key serves.}
        testKey: {type: boolean, description: Whether its private half is published.}
    HealthStatus:
      type: object
      required: [status]
      properties:
        status: {type: string, enum: [ok, ready]}
    ProblemDetails:
      type: object
      description: The members of TS 29.571's ProblemDetails that sidf uses. It never repeats the SUCI.
      required: [status, cause, detail]
      properties:
        status: {type: integer}
        cause: {$ref: '#/components/schemas/Cause'}
        detail: {type: string, description: A sentence for people. Its wording may change.}
        invalidParams:
          type: array
          minItems: 1
          items: {$ref: '#/components/schemas/InvalidParam'}
    InvalidParam:
      type: object
      required: [param]
      properties:
        param: {type: string, description: A JSON pointer into the request.}
        reason: {type: string}
    Cause:
      type: string
      description: >-
        Why the request failed; the responses say what each value means. A later release may add values, so go by the
        status for one that is not listed here.
      enum:
        - INSUFFICIENT_SCOPE
        - INVALID_HN_PUBLIC_KEY_IDENTIFIER
        - INVALID_MSG_FORMAT
        - INVALID_SCHEME_OUTPUT
        - MANDATORY_IE_INCORRECT
        - MANDATORY_IE_MISSING
        - METHOD_NOT_ALLOWED
        - NF_CONGESTION
        - NF_SERVICE_FAILOVER
        - ORIGIN_NOT_ALLOWED
        - PAYLOAD_TOO_LARGE
        - RESOURCE_URI_STRUCTURE_NOT_FOUND
        - SYSTEM_FAILURE
        - TIMED_OUT_REQUEST
        - TOKEN_INVALID
        - TOKEN_MISSING
        - UNSPECIFIED_MSG_FAILURE
        - UNSUPPORTED_MEDIA_TYPE
        - UNSUPPORTED_PROTECTION_SCHEME
        - USER_NOT_FOUND
