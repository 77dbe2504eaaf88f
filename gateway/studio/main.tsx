import { render } from 'preact';
import { App } from './app.js';
import { refresh } from './session.js';
import './styles/base.css';
import './styles/controls.css';
import './styles/frame.css';
import './styles/surfaces.css';
import './styles/schema.css';
import './styles/explore.css';
import './styles/data.css';
import './styles/teams.css';

render(<App />, document.body.appendChild(document.createElement('div')));
void refresh();
// The store may have been changed from a terminal or from GraphiQL meanwhile.
addEventListener('focus', () => void refresh());
