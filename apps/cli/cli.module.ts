import { Module } from '@nestjs/common';
import { CorrectCommand } from './commands/correct.command';
import { DemoCommand } from './commands/demo.command';
import { DivisorCommand } from './commands/divisor.command';
import { ExplainCommand } from './commands/explain.command';
import { HeadCommand } from './commands/head.command';
import { HistoryCommand } from './commands/history.command';
import { ImportCommand } from './commands/import.command';
import { KeysCommand } from './commands/keys.command';
import { LevelCommand } from './commands/level.command';
import { RebuildCommand } from './commands/rebuild.command';
import { ReviewCommand } from './commands/review.command';
import { ServeCommand } from './commands/serve.command';
import { StatusCommand } from './commands/status.command';
import { UpcomingCommand } from './commands/upcoming.command';
import { UpgradeCommand } from './commands/upgrade.command';
import { VerifyCommand } from './commands/verify.command';
import { WeightsCommand } from './commands/weights.command';
import { DESK_COMMANDS } from './groups/desk';
import { EVIDENCE_COMMANDS } from './groups/evidence';
import { REPORTS_COMMANDS } from './groups/reports';
import { SAFEKEEPING_COMMANDS } from './groups/safekeeping';

// In the order that --help lists them.
@Module({
  providers: [
    DemoCommand,
    ImportCommand,
    ...DESK_COMMANDS,
    CorrectCommand,
    UpgradeCommand,
    StatusCommand,
    UpcomingCommand,
    HeadCommand,
    LevelCommand,
    HistoryCommand,
    WeightsCommand,
    DivisorCommand,
    ExplainCommand,
    ReviewCommand,
    ...REPORTS_COMMANDS,
    VerifyCommand,
    RebuildCommand,
    ...SAFEKEEPING_COMMANDS,
    ...EVIDENCE_COMMANDS,
    ServeCommand,
    KeysCommand,
  ],
})
export class CliModule {}
