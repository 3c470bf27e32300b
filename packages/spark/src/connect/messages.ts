/** The part of the Spark Connect protocol that Firesteel speaks. A test holds it to Spark's own. */
export const PROTOCOL = `
syntax = "proto3";

message UserContext { string user_id = 1; }
message Plan { oneof op_type { Relation root = 1; Command command = 2; } }
message StorageLevel { bool use_disk = 1; bool use_memory = 2; int32 replication = 5; }

message Relation {
  RelationCommon common = 1;
  oneof rel_type {
    SQL sql = 10;
    LocalRelation local_relation = 11;
    SubqueryAlias subquery_alias = 16;
    CachedRemoteRelation cached_remote_relation = 37;
    WithRelations with_relations = 41;
    Catalog catalog = 200;
  }
}
message RelationCommon { optional int64 plan_id = 2; }
message SQL { string query = 1; }
message LocalRelation { optional bytes data = 1; }
message SubqueryAlias { Relation input = 1; string alias = 2; }
message CachedRemoteRelation { string relation_id = 1; }
message WithRelations { Relation root = 1; repeated Relation references = 2; }
message Catalog { DropTempView drop_temp_view = 15; }
message DropTempView { string view_name = 1; }

message Command {
  oneof command_type {
    CreateDataFrameViewCommand create_dataframe_view = 3;
    CheckpointCommand checkpoint_command = 14;
    RemoveCachedRemoteRelationCommand remove_cached_remote_relation_command = 15;
  }
}
message CreateDataFrameViewCommand { Relation input = 1; string name = 2; }
message CheckpointCommand { Relation relation = 1; bool local = 2; StorageLevel storage_level = 4; }
message CheckpointCommandResult { CachedRemoteRelation relation = 1; }
message RemoveCachedRemoteRelationCommand { CachedRemoteRelation relation = 1; }

message AnalyzePlanRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 3;
  string client_observed_server_side_session_id = 17;
  oneof analyze { Explain explain = 5; SparkVersion spark_version = 10; Persist persist = 14; }
  message Explain { Plan plan = 1; int32 explain_mode = 2; }
  message SparkVersion {}
  message Persist { Relation relation = 1; StorageLevel storage_level = 2; }
}
message AnalyzePlanResponse {
  string server_side_session_id = 15; Explain explain = 3; SparkVersion spark_version = 8;
  message Explain { string explain_string = 1; }
  message SparkVersion { string version = 1; }
}

message KeyValue { string key = 1; optional string value = 2; }
message ConfigRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4;
  string client_observed_server_side_session_id = 8;
  Operation operation = 3;
  message Operation { Set set = 1; }
  message Set { repeated KeyValue pairs = 1; bool silent = 2; }
}
message ConfigResponse { string server_side_session_id = 4; }

message AddArtifactsRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 6;
  string client_observed_server_side_session_id = 7;
  oneof payload { Batch batch = 3; BeginChunkedArtifact begin_chunk = 4; ArtifactChunk chunk = 5; }
  message ArtifactChunk { bytes data = 1; int64 crc = 2; }
  message SingleChunkArtifact { string name = 1; ArtifactChunk data = 2; }
  message Batch { repeated SingleChunkArtifact artifacts = 1; }
  message BeginChunkedArtifact {
    string name = 1; int64 total_bytes = 2; int64 num_chunks = 3; ArtifactChunk initial_chunk = 4;
  }
}
message AddArtifactsResponse {
  string server_side_session_id = 3; repeated ArtifactSummary artifacts = 1;
  message ArtifactSummary { bool is_crc_successful = 2; }
}

message ExecutePlanRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4;
  string client_observed_server_side_session_id = 8;
  Plan plan = 3; string operation_id = 6; repeated RequestOption request_options = 5;
  message RequestOption { ReattachOptions reattach_options = 1; }
}
message ReattachOptions { bool reattachable = 1; }
message ExecutePlanResponse {
  string server_side_session_id = 15; string response_id = 13;
  ArrowBatch arrow_batch = 2;
  ResultComplete result_complete = 14;
  CheckpointCommandResult checkpoint_command_result = 19;
  message ArrowBatch { int64 row_count = 1; bytes data = 2; }
  message ResultComplete {}
}
message ReattachExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4;
  string client_observed_server_side_session_id = 6;
  string operation_id = 3; optional string last_response_id = 5;
}
message ReleaseExecuteRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4;
  string client_observed_server_side_session_id = 7;
  string operation_id = 3; ReleaseAll release_all = 5;
  message ReleaseAll {}
}
message ReleaseExecuteResponse { string server_side_session_id = 3; }

message InterruptRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 3;
  string client_observed_server_side_session_id = 7;
  int32 interrupt_type = 4; string operation_id = 6;
}
message InterruptResponse { string server_side_session_id = 3; }

message FetchErrorDetailsRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 4;
  string client_observed_server_side_session_id = 5;
  string error_id = 3;
}
message FetchErrorDetailsResponse {
  string server_side_session_id = 3; int32 root_error_idx = 1; repeated Error errors = 2;
  message Error { string message = 2; }
}

message ReleaseSessionRequest {
  string session_id = 1; UserContext user_context = 2; string client_type = 3;
}
message ReleaseSessionResponse { string server_side_session_id = 2; }
`;

export const SERVICE = '/spark.connect.SparkConnectService';
export const EXPLAIN_SIMPLE = 1;
export const INTERRUPT_BY_OPERATION_ID = 3;

/** A message to send, with its fields named in camel case. */
export type Message = Readonly<Record<string, unknown>>;

export interface Response {
  readonly serverSideSessionId: string;
}

export interface ExecuteResponse extends Response {
  readonly responseId: string;
  readonly arrowBatch: { readonly data: Uint8Array } | null;
  readonly resultComplete: object | null;
  readonly checkpointCommandResult: { readonly relation: { readonly relationId: string } } | null;
}

/** What each of the service's methods answers. */
export interface Responses {
  AnalyzePlan: Response & {
    readonly explain: { readonly explainString: string };
    readonly sparkVersion: { readonly version: string };
  };
  AddArtifacts: Response & { readonly artifacts: { readonly isCrcSuccessful: boolean }[] };
  Config: Response;
  FetchErrorDetails: Response & {
    readonly rootErrorIdx: number;
    readonly errors: { readonly message: string }[];
  };
  ExecutePlan: ExecuteResponse;
  ReattachExecute: ExecuteResponse;
  ReleaseExecute: Response;
  Interrupt: Response;
  ReleaseSession: Response;
}

export type Method = keyof Responses;
