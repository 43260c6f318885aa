import { Module } from '@nestjs/common';
import { CheckpointCommand } from './commands/checkpoint.command';
import { CloseCommand } from './commands/close.command';
import { CorrectCommand } from './commands/correct.command';
import { CorrectionsCommand } from './commands/corrections.command';
import { DefineCommand } from './commands/define.command';
import { DemoCommand } from './commands/demo.command';
import { DiffCommand } from './commands/diff.command';
import { DivisorCommand } from './commands/divisor.command';
import { EventsCommand } from './commands/events.command';
import { ExplainCommand } from './commands/explain.command';
import { ExportCommand } from './commands/export.command';
import { HeadCommand } from './commands/head.command';
import { HistoryCommand } from './commands/history.command';
import { ImportCommand } from './commands/import.command';
import { KeysCommand } from './commands/keys.command';
import { LevelCommand } from './commands/level.command';
import { RebuildCommand } from './commands/rebuild.command';
import { RestoreCommand } from './commands/restore.command';
import { ReviewCommand } from './commands/review.command';
import { ServeCommand } from './commands/serve.command';
import { StatusCommand } from './commands/status.command';
import { UpgradeCommand } from './commands/upgrade.command';
import { VerifyCommand } from './commands/verify.command';
import { WeightsCommand } from './commands/weights.command';

// In the order that --help lists them.
@Module({
  providers: [
    DemoCommand,
    ImportCommand,
    DefineCommand,
    CloseCommand,
    CorrectCommand,
    UpgradeCommand,
    StatusCommand,
    HeadCommand,
    LevelCommand,
    HistoryCommand,
    WeightsCommand,
    DivisorCommand,
    ExplainCommand,
    ReviewCommand,
    EventsCommand,
    DiffCommand,
    CorrectionsCommand,
    VerifyCommand,
    RebuildCommand,
    ExportCommand,
    RestoreCommand,
    CheckpointCommand,
    ServeCommand,
    KeysCommand,
  ],
})
export class CliModule {}
