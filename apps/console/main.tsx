import { render } from 'preact';
import 'uplot/dist/uPlot.min.css';
import { Session } from './shell/session';
import { applyTheme } from './shell/theme';
import './styles/base.css';
import './styles/shell.css';
import './styles/parts.css';
import './styles/forms.css';
import './styles/charts.css';
import './styles/print.css';

applyTheme();
render(<Session />, document.getElementById('console') ?? document.body);
