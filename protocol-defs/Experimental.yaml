id: 253
name: Experimental
methods:
  - id: 1
    name: pipelineSubmit
    since: "2.7"
    request:
      retryable: true
      params:
        - {name: jobName, type: String, nullable: true}
        - {name: pipelineDefinition, type: String}
        - {name: resourceBundle, type: byteArray, nullable: true}
        - {name: resourceBundleChecksum, type: int}
    response:
      params:
        - {name: jobId, type: long}
